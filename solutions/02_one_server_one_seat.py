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
# # Solutions 2: One server, one seat
#
# These go with [chapter 2](../chapters/02_one_server_one_seat.ipynb).
# <!-- EXERCISES ONLY
# Replace each `...` with your answer and run the cell. If you are stuck, `qt.hint("2.1")` gives
# hints one at a time. The [solutions](../solutions/02_one_server_one_seat.ipynb) explain every answer.
# -->

# %%
import qteach as qt

# %% [markdown]
# ## By hand
#
# A car wash has one bay, and room for one more car to wait. Seven cars come. Times are in minutes,
# and at a tie the departure goes first.
#
# | car | 1 | 2 | 3 | 4 | 5 | 6 | 7 |
# |---|--:|--:|--:|--:|--:|--:|--:|
# | arrives at | 2 | 4 | 5 | 7 | 12 | 13 | 22 |
# | needs | 5 | 3 | 2 | 6 | 4 | 1 | 3 |
#
# **2.1** Make the event table on paper. When do the cars that are washed leave? Give a list.

# %%
### BEGIN SOLUTION
departures = [7, 10, 16, 20, 25]
### END SOLUTION
qt.check("2.1", departures)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# Car 1 is washed from 2 to 7. Car 2 waits, so car 3 is rejected. At 7 car 1 leaves first, car 2
# starts, and car 4 gets the waiting place; it is washed from 10 to 16. Car 5 waits, so car 6 is
# rejected. Car 5 leaves at 20, and car 7 finds the bay empty.
#
# <!-- ### END SOLUTION -->
# **2.2** What is the mean response time of the cars that are washed, in minutes?

# %%
### BEGIN SOLUTION
mean_response = (5 + 6 + 9 + 8 + 3) / 5
### END SOLUTION
qt.check("2.2", mean_response)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# Each response is a departure minus that car's arrival. $T = 31$, shared among five cars, not seven.
#
# <!-- ### END SOLUTION -->
# **2.3** On another day the cars come as a Poisson process, 10 an hour, and washes are exponential
# with a mean of 4 minutes. There is still one waiting place. What share of the cars is rejected?

# %%
### BEGIN SOLUTION
rho = 10 / 15
lost = rho**2 / (1 + rho + rho**2)
### END SOLUTION
qt.check("2.3", lost)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# $\mu = 15$ an hour and $K = 2$. The weights $1, 2/3, 4/9$ give $P = (9, 6, 4)/19$, and a car is
# rejected when it finds two inside.
#
# <!-- ### END SOLUTION -->
# **2.4** On that day, what is the mean response time of an admitted car, in minutes?

# %%
### BEGIN SOLUTION
L = (1 * 6 + 2 * 4) / 19
admitted_per_minute = 10 * (1 - 4 / 19) / 60
response = L / admitted_per_minute
### END SOLUTION
qt.check("2.4", response)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# $W = L/\lambda_{\text{in}} = 5.6$ minutes. As a check: of the admitted cars, $6/15$ find the bay
# busy and wait 4 minutes on average, and $4 + 4 \times 6/15 = 5.6$.
#
# <!-- ### END SOLUTION -->
# ## In code
#
# **2.5** Write `count_rejected(arrivals, services, capacity)` for one server and any capacity, with
# departures first at a tie. `arrivals` are instants. Do not use `qt.simulate`.


# %%
def count_rejected(arrivals, services, capacity):
    ### BEGIN SOLUTION
    leaving, rejected = [], 0  # the departure times of those inside
    for now, service in zip(arrivals, services):
        leaving = [time for time in leaving if time > now]
        if len(leaving) == capacity:
            rejected += 1
        else:
            leaving.append(max([now, *leaving]) + service)
    return rejected
    ### END SOLUTION


qt.check("2.5", count_rejected)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# You could extend the chapter's handlers, with a list for the buffer. This way is shorter. With one
# FIFO server a customer's departure is known on admission, so we only keep those times. The strict
# `time > now` is the tie rule.
#
# <!-- ### END SOLUTION -->
# **2.6** With the random cars of 2.3, the owner wants to lose fewer than 1%. What is the smallest
# number of *waiting places* that will do? Use `qt.solve`.

# %%
### BEGIN SOLUTION
wash = qt.Queue(qt.Exponential(rate=10), qt.Exponential(rate=15))
places = 0
while qt.solve(wash.replace(capacity=places + 1)).p_reject >= 0.01:
    places += 1
print(places)
### END SOLUTION
qt.check("2.6", places)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# The capacity must be 9, and one of those places is the bay.
#
# <!-- ### END SOLUTION -->
# ## Why?
#
# **2.7** A call centre with one agent cuts its hold queue from 10 places to 2, and reports that the
# mean wait has more than halved. Why is that no proof of better service?
#
# - (a) The mean is over admitted callers only, and more callers are now turned away.
# - (b) A smaller buffer makes the agent work faster.
# - (c) Little's law does not hold with a finite buffer, so the wait cannot be measured.
# - (d) It is proof: the same callers are served, only sooner.

# %%
### BEGIN SOLUTION
choice = "a"
### END SOLUTION
qt.check("2.7", choice)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# With no hold queue at all the mean wait would be zero. Always report the wait and the share
# rejected together.
#
# <!-- ### END SOLUTION -->
# ## True or false?
#
# Answer `True` or `False`.

# %% [markdown]
# **2.8** An M/M/1/$K$ queue has a steady state even when $\lambda > \mu$.

# %%
### BEGIN SOLUTION
claim = True
### END SOLUTION
qt.check("2.8", claim)

# %% [markdown]
# **2.9** In M/M/1/$K$ the server is busy for a share $\lambda/\mu$ of the time.

# %%
### BEGIN SOLUTION
claim = False
### END SOLUTION
qt.check("2.9", claim)

# %% [markdown]
# **2.10** With a large enough buffer, any M/M/1/$K$ queue rejects fewer than 1% of its customers.

# %%
### BEGIN SOLUTION
claim = False
### END SOLUTION
qt.check("2.10", claim)

# %% [markdown]
# **2.11** The order of two events at the same instant can change how many customers are served.

# %%
### BEGIN SOLUTION
claim = True
### END SOLUTION
qt.check("2.11", claim)

# %% [markdown]
# ## More practice
#
# `qt.practice` makes up a problem from your name, or any other text. Change `number` for a fresh one,
# as often as you like.

# %%
me = "your name"
problem = qt.practice("finite_buffer", me, number=1)
problem

# %% [markdown]
# Work it on paper. Then type your rows between triple quotes, with spaces between the cells, like so:
#
# ```python
# table = """
#     2 A 5 6 1 0 0
#     5 A 9 6 2 0 0
# """
# ```
#
# You may check after any row, and write `?` for a cell that you want to leave open. The check points
# to your first mistake. Cells that are wrong only because of it get an arrow, and do not count again.

# %%
### BEGIN SOLUTION
table = """
     1  A    3    9  1  0   0
     3  A    9    9  2  0   0
     9  D    9   13  1  0   8
     9  A   10   13  2  0   8
    10  A   12   13  2  1   8
    12  A   13   13  2  2   8
    13  D   13   18  1  2  18
    13  A  inf   18  2  2  18
    18  D  inf   24  1  2  27
    24  D  inf  inf  0  2  38
"""
### END SOLUTION
problem.check(table)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# There are ties at 9 and at 13. Both times the departure goes first, and frees the place that the
# arrival then takes. The service that starts at 18 is customer 6's, since 4 and 5 were rejected.
#
# <!-- ### END SOLUTION -->
# Now one for the formulas. Answer with a list of numbers.

# %%
problem = qt.practice("buffer_formula", me, number=1)
problem

# %%
### BEGIN SOLUTION
values = [1.5, 0.211, 0.474, 1.26, 18.9, 4.00]
### END SOLUTION
problem.check(values)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# $\mu = 24$ an hour and $K = 2$. The weights $1, 1.5, 2.25$ give $P = (4, 6, 9)/19$, so $L = 24/19$.
# Of the 36 an hour, $10/19$ get in, and Little's law with that rate gives $W = 1/15$ of an hour.
#
# <!-- ### END SOLUTION -->
# The kind `"formula"` does the same for chapter 1's queue, with unlimited room.
