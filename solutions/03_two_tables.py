# ---
# jupyter:
#   jupytext:
#     formats: ipynb,py:percent
#     notebook_metadata_filter: kernelspec,jupytext,-jupytext.text_representation.jupytext_version
#     text_representation:
#       extension: .py
#       format_name: percent
#       format_version: '1.3'
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Solutions 3: Two tables, one queue
#
# These go with [chapter 3](../chapters/03_two_tables.ipynb).
# <!-- EXERCISES ONLY
# Replace each `...` with your answer and run the cell. If you are stuck, `qt.hint("3.1")` gives
# hints one at a time. The [solutions](../solutions/03_two_tables.ipynb) explain every answer.
# -->

# %%
import numpy as np

import qteach as qt

# %% [markdown]
# ## By hand
#
# Five customers come to one server with unlimited room. The first gap is the time until the first
# arrival.
#
# | customer | 1 | 2 | 3 | 4 | 5 |
# |---|--:|--:|--:|--:|--:|
# | gap | 1.0 | 0.5 | 0.8 | 3.2 | 0.4 |
# | service | 2.0 | 1.2 | 0.6 | 1.5 | 0.3 |
#
# **3.1** Use Lindley's recursion to find the five waits.

# %%
### BEGIN SOLUTION
waits = [0, 1.5, 1.9, 0, 1.1]
### END SOLUTION
qt.check("3.1", waits)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# $0 + 2.0 - 0.5 = 1.5$, then $1.5 + 1.2 - 0.8 = 1.9$. Next, $1.9 + 0.6 - 3.2$ is negative: the
# server was idle for 0.7, and customer 4 does not wait. Last, $0 + 1.5 - 0.4 = 1.1$.
#
# <!-- ### END SOLUTION -->
# **3.2** Make the event table. What is the number in the system after each of the ten events?

# %%
### BEGIN SOLUTION
in_system = [1, 2, 3, 2, 1, 0, 1, 2, 1, 0]
### END SOLUTION
qt.check("3.2", in_system)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# Arrivals fall at 1.0, 1.5, 2.3, 5.5 and 5.9, and departures at 3.0, 4.2, 4.8, 7.0 and 7.3. Merge
# the two lists, stepping up for one kind and down for the other.
#
# <!-- ### END SOLUTION -->
# **3.3** What is $L$, from time 0 to the last departure? Find it from each table, and see that they
# agree.

# %%
### BEGIN SOLUTION
L = (2.0 + 2.7 + 2.5 + 1.5 + 1.4) / 7.3
### END SOLUTION
qt.check("3.3", L)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# The five responses add up to 10.1, and so does the area in the event table. The run lasts 7.3.
#
# <!-- ### END SOLUTION -->
# ## In code
#
# **3.4** Write `idle_times(gaps, services)`: for each customer, how long the server had been idle
# when they arrived, or 0 if it was busy. The server is idle from time 0.


# %%
def idle_times(gaps, services):
    ### BEGIN SOLUTION
    idle, stay = [], 0  # the stay of the customer before
    for gap, service in zip(gaps, services):
        idle.append(max(0, gap - stay))
        stay = max(0, stay - gap) + service
    return idle
    ### END SOLUTION


qt.check("3.4", idle_times)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# The idle time is exactly what the `max` in Lindley's recursion cuts off. Either the customer waits
# for the server, or the server has waited for the customer.
#
# <!-- ### END SOLUTION -->
# **3.5** A promise about the mean says little to an unlucky customer. For the chapter's queue, with
# $\lambda = 2/3$ and $\mu = 4/3$, estimate the wait that only 5% of customers exceed, to within 0.15.
# Choose the table that makes this easy; `np.quantile` will help. It takes a long run, of 200,000
# customers or more.

# %%
### BEGIN SOLUTION
queue = qt.Queue(qt.Exponential(rate=2 / 3), qt.Exponential(rate=4 / 3))
table = qt.simulate(queue, customers=500_000, seed=1).customers
long_wait = np.quantile(table["wait"], 0.95)
print(f"{long_wait:.2f}")
### END SOLUTION
qt.check("3.5", long_wait)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# It is a question about customers, so the customer table has it in one column. It is between four
# and five times the mean wait. For M/M/1 the share who wait longer than $t$ is known to be
# $\rho\, e^{-(\mu - \lambda)t}$, which gives $1.5 \ln 10 = 3.45$.
#
# <!-- ### END SOLUTION -->
# ## Why?
#
# **3.6** A classmate estimates $L$ by averaging the column `in_system` of the event table. For the
# chapter's queue they get 1.5, however long the run, though $L = 1$. Why?
#
# - (a) The run starts empty, and needs a warm-up.
# - (b) Each row counts once, however long its state lasted.
# - (c) The column includes the customer in service.
# - (d) It is chance; another seed would give less than 1.

# %%
### BEGIN SOLUTION
choice = "b"
### END SOLUTION
qt.check("3.6", choice)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# While the system is empty only an arrival can end the state, so it lasts longer than the others and
# yields few rows. Averaging rows gives it too little weight. That is what the column `area` is for.
#
# <!-- ### END SOLUTION -->
# ## True or false?
#
# Answer `True` or `False`.

# %% [markdown]
# **3.7** On a run that ends with customers still inside, the area equals the total response of those
# who have left.

# %%
### BEGIN SOLUTION
claim = False
### END SOLUTION
qt.check("3.7", claim)

# %% [markdown]
# **3.8** In M/M/1, the mean number that arrivals find in the system is $L_q$.

# %%
### BEGIN SOLUTION
claim = False
### END SOLUTION
qt.check("3.8", claim)

# %% [markdown]
# **3.9** Lindley's recursion holds when the service times are not exponential.

# %%
### BEGIN SOLUTION
claim = True
### END SOLUTION
qt.check("3.9", claim)

# %% [markdown]
# **3.10** Redrawing both clocks after each event is correct for any service times, provided that the
# arrivals are Poisson.

# %%
### BEGIN SOLUTION
claim = False
### END SOLUTION
qt.check("3.10", claim)

# %% [markdown]
# ## More practice
#
# Put your name in `me` for problems of your own, and change `number` for fresh ones. Type each table
# between triple quotes, a line for each row, as in the exercises of
# [chapter 2](02_one_server_one_seat.ipynb).

# %%
me = "your name"
problem = qt.practice("customer_table", me, number=1)
problem

# %%
### BEGIN SOLUTION
table = """
     4   4  11  0   7  0
    12  12  16  0   4  0
    13  16  20  3   7  1
    15  20  24  5   9  2
    16  24  26  8  10  2
    20  26  28  6   8  2
"""
### END SOLUTION
problem.check(table)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# Customers 5 and 6 each arrive just as someone departs. The departure goes first, so they find two
# inside and not three.
#
# <!-- ### END SOLUTION -->
# And now by event.

# %%
problem = qt.practice("event_table", me, number=1)
problem

# %%
### BEGIN SOLUTION
table = """
     7  A   11   12  1   0
    11  A   17   12  2   4
    12  D   17   18  1   6
    17  A   22   18  2  11
    18  D   22   22  1  13
    22  D   22  inf  0  17
    22  A  inf   24  1  17
    24  D  inf  inf  0  19
"""
### END SOLUTION
problem.check(table)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# The two events at 22 get a row each, and no area is added between them. To check the last cell, add
# up the responses: $5 + 7 + 5 + 2 = 19$.
# <!-- ### END SOLUTION -->
