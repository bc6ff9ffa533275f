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
# # Solutions 7: Warm-up bias
#
# These go with [chapter 7](../chapters/07_warm_up.ipynb).
# <!-- EXERCISES ONLY
# Replace each `...` with your answer and run the cell. If you are stuck, `qt.hint("7.1")` gives
# hints one at a time. The [solutions](../solutions/07_warm_up.ipynb) explain every answer.
# -->

# %%
import numpy as np

import qteach as qt

# %% [markdown]
# ## By hand
#
# The print shop of chapter 1 has one clerk, Poisson arrivals at $\lambda = 4$ an hour, and exponential
# service at $\mu = 5$ an hour. It opens empty.
#
# **7.1** Suppose first that there is no room to wait. What is the probability that the clerk is
# busy ten minutes after opening?

# %%
### BEGIN SOLUTION
busy = 4 / (4 + 5) * (1 - np.exp(-(4 + 5) * 10 / 60))
### END SOLUTION
qt.check("7.1", busy)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# The steady state is $\lambda/(\lambda + \mu) = 4/9$, and the gap closes at the rate
# $\lambda + \mu = 9$ an hour. After ten minutes it is down to $e^{-1.5}$, or 22%.
#
# <!-- ### END SOLUTION -->
# **7.2** From now on the line has no limit. What is the shop's relaxation time, in hours?

# %%
### BEGIN SOLUTION
tau = 1 / (5 * (1 - np.sqrt(4 / 5)) ** 2)
### END SOLUTION
qt.check("7.2", tau)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# About 18 hours, against 7 minutes with no waiting room. The line is the shop's memory.
#
# <!-- ### END SOLUTION -->
# **7.3** Two runs give these waits for their first six customers. Apply Welch's method with a window
# of $w = 1$, and list the five smoothed values.
#
# | customer | 1 | 2 | 3 | 4 | 5 | 6 |
# |---|---|---|---|---|---|---|
# | run 1 | 0 | 2 | 7 | 3 | 8 | 4 |
# | run 2 | 0 | 4 | 5 | 9 | 4 | 2 |

# %%
### BEGIN SOLUTION
smoothed = [0, (0 + 3 + 6) / 3, (3 + 6 + 6) / 3, (6 + 6 + 6) / 3, (6 + 6 + 3) / 3]
### END SOLUTION
qt.check("7.3", smoothed)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# The means across the runs are 0, 3, 6, 6, 6, 3. The first has no neighbour on the left, so it
# stands alone. Each of the next four is averaged with one neighbour on each side.
#
# <!-- ### END SOLUTION -->
# **7.4** A run's waits, averaged in groups of five, are 12, 7, 2, 4, 3, 3, 4, 2. How many of these
# averages does MSER drop?

# %%
### BEGIN SOLUTION
drop = int(np.argmin([79.875 / 64, 17.714 / 49, 4 / 36, 2.8 / 25, 2 / 16]))
### END SOLUTION
qt.check("7.4", drop)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# For $d = 0$ to 4 the scores are 1.25, 0.36, 0.111, 0.112 and 0.125, so it drops two. The sum of
# squares alone would go on falling. It is the division by $(n - d)^2$ that makes the rule stop.
#
# <!-- ### END SOLUTION -->
# ## In code
#
# **7.5** Write `with_deletion(runs, warmup)`. Each run is a pair of lists, `(arrivals, waits)`. Return
# a list with one number for each run: the mean wait of those who arrive at time `warmup` or later.


# %%
def with_deletion(runs, warmup):
    ### BEGIN SOLUTION
    return [np.mean(np.array(waits)[np.array(arrivals) >= warmup]) for arrivals, waits in runs]
    ### END SOLUTION


qt.check("7.5", with_deletion)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# These means are independent, so `qt.t_interval` applies to them. Pooling all the waits into one list
# would lose that. This is what `qt.replicate(..., warmup=...)` does.
#
# <!-- ### END SOLUTION -->
# **7.6** You simulate the shop from empty for 8 hours, and drop the first hour. What is the *expected*
# time average of the number in the shop? Compute it exactly, with `qt.transient`.

# %%
shop = qt.Queue(qt.Exponential(rate=4), qt.Exponential(rate=5))
### BEGIN SOLUTION
first_hour, whole_day = qt.transient(shop, [1, 8]).area
expected = (whole_day - first_hour) / (8 - 1)
print(f"exact {expected:.3f}")
print(qt.replicate(shop, replications=1000, until=8, warmup=1, seed=1).interval("L"))
### END SOLUTION
qt.check("7.6", expected)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# The simulation agrees with the exact value, and both are far from the steady state of 4. The whole
# day is less than half of a relaxation time.
#
# <!-- ### END SOLUTION -->
# ## Why?
#
# **7.7** A classmate wants the shop's steady-state $L$. They make 1,000 such runs, and get a narrow
# interval well below 4. What will put it right?
#
# - (a) Ten times as many runs.
# - (b) Much longer runs with a longer warm-up, even if that means fewer of them.
# - (c) Other seeds.
# - (d) A 99% interval in place of the 95% one.

# %%
### BEGIN SOLUTION
choice = "b"
### END SOLUTION
qt.check("7.7", choice)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# The interval is a good one for the mean of such runs, which is not the steady state. The same 8,000
# hours would be better spent on ten runs of 800, each with a warm-up of a few relaxation times.
#
# <!-- ### END SOLUTION -->
# ## True or false?
#
# Answer `True` or `False`. All four are about the shop.
#
# **7.8** Starting with the clerk busy with probability $\rho$ removes most of the warm-up bias.

# %%
### BEGIN SOLUTION
claim = False
### END SOLUTION
qt.check("7.8", claim)

# %% [markdown]
# **7.9** If the shop starts with exactly $L = 4$ customers, the expected number stays at 4.

# %%
### BEGIN SOLUTION
claim = False
### END SOLUTION
qt.check("7.9", claim)

# %% [markdown]
# **7.10** With no warm-up, doubling the length of a very long run halves its bias.

# %%
### BEGIN SOLUTION
claim = True
### END SOLUTION
qt.check("7.10", claim)

# %% [markdown]
# **7.11** If every job took 12 minutes, a warm start should give the job in service 12 to go.

# %%
### BEGIN SOLUTION
claim = False
### END SOLUTION
qt.check("7.11", claim)
