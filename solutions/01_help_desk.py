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
# # Solutions 1: The help desk
#
# These go with [chapter 1](../chapters/01_help_desk.ipynb).
# <!-- EXERCISES ONLY
# Replace each `...` with your answer and run the cell. If you are stuck, `qt.hint("1.1")` gives
# hints one at a time. The [solutions](../solutions/01_help_desk.ipynb) explain every answer.
# -->

# %%
import numpy as np

import qteach as qt

# %% [markdown]
# ## By hand
#
# A campus print shop has one clerk. Customers arrive as a Poisson process, 4 an hour. Service
# times are exponential, with a mean of 12 minutes.
#
# **1.1** What is the load $\rho$?

# %%
### BEGIN SOLUTION
rho = 4 / (60 / 12)
### END SOLUTION
qt.check("1.1", rho)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# Twelve minutes each means $\mu = 5$ an hour, so $\rho = 4/5$. Both rates must be in one unit.
#
# <!-- ### END SOLUTION -->
# **1.2** How long does a customer wait, on average, before service starts? Answer in hours.

# %%
### BEGIN SOLUTION
wait = 0.8 / (5 - 4)
### END SOLUTION
qt.check("1.2", wait)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# $W_q = \rho/(\mu - \lambda) = 0.8$ hours, or 48 minutes. With the service, the stay is an hour.
#
# <!-- ### END SOLUTION -->
# **1.3** How many customers are in the shop, on average?

# %%
### BEGIN SOLUTION
in_shop = 0.8 / (1 - 0.8)
### END SOLUTION
qt.check("1.3", in_shop)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# $L = \rho/(1 - \rho) = 4$. Little's law agrees: 4 an hour, staying one hour each.
#
# <!-- ### END SOLUTION -->
# **1.4** In exam week 20% more customers come. By how many percent does the mean wait *rise*?

# %%
### BEGIN SOLUTION
exam_wait = (4.8 / 5) / (5 - 4.8)
rise = 100 * (exam_wait - 0.8) / 0.8
### END SOLUTION
qt.check("1.4", rise)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# At $\lambda = 4.8$ the wait is 4.8 hours, six times what it was: a rise of 500%. The traffic grew
# by a fifth, but the clerk's spare rate $\mu - \lambda$ shrank from 1 to 0.2.
#
# <!-- ### END SOLUTION -->
# **1.5** The canteen next door is no M/M/1 queue. It admits 240 people an hour, and on average 80
# are inside. How long does a person stay, in minutes?

# %%
### BEGIN SOLUTION
stay = 80 / 240 * 60
### END SOLUTION
qt.check("1.5", stay)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# $W = L/\lambda$ is a third of an hour. Little's law needs no model of what goes on inside.
#
# <!-- ### END SOLUTION -->
# ## In code
#
# **1.6** Write `mean_number(times, numbers, end)`: the time average of a sample path from 0 to
# `end`. The path has the value `numbers[i]` from `times[i]` on, and `times[0]` is 0.


# %%
def mean_number(times, numbers, end):
    ### BEGIN SOLUTION
    durations = np.diff([*times, end])
    return np.dot(durations, numbers) / end
    ### END SOLUTION


qt.check("1.6", mean_number)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# Each value is weighted by how long it lasted, and the last one lasts until `end`.
#
# <!-- ### END SOLUTION -->
# **1.7** A new machine makes every job at the print shop take *exactly* 12 minutes, with 4
# customers an hour as before. Estimate the mean wait in hours by simulation, to within 0.02.
# A constant time is `qt.Deterministic(value)`; `qt.replicate(...).interval("Wq")` gives an interval.

# %%
### BEGIN SOLUTION
shop = qt.Queue(qt.Exponential(rate=4), qt.Deterministic(12 / 60))
estimate = qt.replicate(shop, until=10_000, warmup=100, seed=1).interval("Wq")
print(estimate)
### END SOLUTION
qt.check("1.7", estimate)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# The wait halves, though the clerk is just as busy. The half that remains comes from the
# randomness of the arrivals. [Chapter 10](../chapters/10_many_servers.ipynb) has the formula.
#
# <!-- ### END SOLUTION -->
# ## Why?
#
# **1.8** A classmate simulates the help desk once, for 20,000 minutes, and gets $L = 6.9$ where
# theory says 5. What should they do next, and why?
#
# - (a) Look for the bug, since an error of 38% cannot be chance.
# - (b) Try other seeds until one gives about 5, and report that run.
# - (c) Make many runs, and see whether 5 is in their interval.
# - (d) Nothing: a simulation is only approximate, so the program is fine.

# %%
### BEGIN SOLUTION
choice = "c"
### END SOLUTION
qt.check("1.8", choice)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# Runs of that length have a standard deviation of about 1.3, so 6.9 is unremarkable. It neither
# convicts the program nor clears it. Only an interval says how large a difference matters.
#
# <!-- ### END SOLUTION -->
# ## True or false?
#
# Answer `True` or `False`.
#
# **1.9** If the arrival rate equals the service rate, an M/M/1 line settles at a moderate length.

# %%
### BEGIN SOLUTION
claim = False
### END SOLUTION
qt.check("1.9", claim)

# %% [markdown]
# **1.10** If customers come twice as fast and are served twice as fast, $L$ stays the same.

# %%
### BEGIN SOLUTION
claim = True
### END SOLUTION
qt.check("1.10", claim)

# %% [markdown]
# **1.11** With one server, $L_q = L - 1$.

# %%
### BEGIN SOLUTION
claim = False
### END SOLUTION
qt.check("1.11", claim)

# %% [markdown]
# **1.12** Little's law holds even when service times are not exponential.

# %%
### BEGIN SOLUTION
claim = True
### END SOLUTION
qt.check("1.12", claim)
