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
# # Solutions 5: From uniform to anything
#
# These go with [chapter 5](../chapters/05_uniform_to_anything.ipynb).
# <!-- EXERCISES ONLY
# Replace each `...` with your answer and run the cell. If you are stuck, `qt.hint("5.1")` gives
# hints one at a time. The [solutions](../solutions/05_uniform_to_anything.ipynb) explain every answer.
# -->

# %%
import numpy as np

import qteach as qt

# %% [markdown]
# ## By hand
#
# **5.1** A ticket takes 5, 10, 20 or 60 minutes, with probabilities 0.25, 0.5, 0.125 and 0.125.
# Which five times does the inverse transform give for $u$ = 0.8, 0.25, 0.1, 0.875 and 0.6?

# %%
### BEGIN SOLUTION
times = [20, 10, 5, 60, 10]
### END SOLUTION
qt.check("5.1", times)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# The running totals are 0.25, 0.75, 0.875 and 1. Two of the numbers fall exactly on a boundary,
# and each belongs to the stretch that begins there.
#
# <!-- ### END SOLUTION -->
# **5.2** Customers arrive as a Poisson process, 4 an hour. The gaps come from an LCG with $a =
# 21$, $c = 7$, $m = 100$ and the seed 13. After how many minutes does the first customer arrive?

# %%
### BEGIN SOLUTION
u = (21 * 13 + 7) % 100 / 100
gap = -15 * np.log(1 - u)
### END SOLUTION
qt.check("5.2", gap)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# The first integer is 80, so $u = 0.8$. The mean gap is 15 minutes, and $-15 \ln 0.2$ is 24.1.
#
# <!-- ### END SOLUTION -->
# **5.3** A time has the density $f(x) = x/8$ from 0 to 4. Which variate does $u = 0.36$ give?

# %%
### BEGIN SOLUTION
variate = 4 * np.sqrt(0.36)
### END SOLUTION
qt.check("5.3", variate)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# The CDF is $x^2/16$. Setting it equal to $u$ gives $x = 4\sqrt{u}$, which is 2.4.
#
# <!-- ### END SOLUTION -->
# **5.4** You draw from the same density by throwing darts at the smallest box that holds it. How
# many uniform numbers does one variate take, on average?

# %%
### BEGIN SOLUTION
numbers = 2 * (4 * 0.5)
### END SOLUTION
qt.check("5.4", numbers)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# The box is 4 wide and 1/2 high, so its area is 2, and the area under the density is 1. Half of
# the darts are kept. A variate takes two darts on average, and a dart takes two numbers. The
# inverse transform needed one.
#
# <!-- ### END SOLUTION -->
# ## In code
#
# **5.5** The Weibull distribution, often used for the lives of machines, has the CDF
#
# $$F(x) = 1 - e^{-(x/\text{scale})^{\text{shape}}}.$$
#
# Write its inverse, `weibull(u, shape, scale)`.


# %%
def weibull(u, shape, scale):
    ### BEGIN SOLUTION
    return scale * (-np.log(1 - u)) ** (1 / shape)
    ### END SOLUTION


qt.check("5.5", weibull)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# From $F(x) = u$ we get $(x/\text{scale})^{\text{shape}} = -\ln(1 - u)$. So a Weibull time is a
# power of an exponential one, and a shape of 1 gives the exponential itself.
#
# <!-- ### END SOLUTION -->
# **5.6** Write `pick(values, chances, u)`, the inverse transform for any table. A value with a
# chance of 0 must never come up.


# %%
def pick(values, chances, u):
    ### BEGIN SOLUTION
    return values[np.searchsorted(np.cumsum(chances), u, side="right")]
    ### END SOLUTION


qt.check("5.6", pick)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# A loop like the chapter's `roll` is just as right. `searchsorted` finds the first running total
# above $u$ by halving the table, which is much faster when it is long. A value with chance 0 owns
# an empty stretch, which no $u$ can fall in.
#
# <!-- ### END SOLUTION -->
# **5.7** Tickets with the times of 5.1 arrive at one technician as a Poisson process, one every 25
# minutes on average. Estimate the mean wait in minutes by simulation, to within 1.5.

# %%
### BEGIN SOLUTION
tickets = qt.Discrete([5, 10, 20, 60], [0.25, 0.5, 0.125, 0.125])
desk = qt.Queue(qt.Exponential(mean=25), tickets)
estimate = qt.replicate(desk, customers=50_000, warmup=2_000, seed=1).interval("Wq")
print(estimate, f"exact {qt.solve(desk).Wq:.2f}, scv {tickets.scv:.2f}", sep="\n")
### END SOLUTION
qt.check("5.7", estimate)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# Seven tickets in eight take 20 minutes or less, but the occasional hour lifts the scv above 1. So
# the wait is a little longer than exponential times with the same mean would give.
#
# <!-- ### END SOLUTION -->
# ## Why?
#
# **5.8** Someone throws darts at the chapter's hump, whose peak is near 0.085, but makes the box
# only 0.05 high. What happens?
#
# - (a) Nothing: the kept values still have the right distribution.
# - (b) The values are right, but more darts are wasted.
# - (c) Values near the peak come up too rarely.
# - (d) Values near the peak come up too often.

# %%
### BEGIN SOLUTION
choice = "c"
### END SOLUTION
qt.check("5.8", choice)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# The darts fill the area under the curve *and* under the roof, so the result is a hump with its
# top cut off. The loop runs as usual and gives no sign of trouble. That is why `qt.AcceptReject`
# checks its bound.
#
# <!-- ### END SOLUTION -->
# ## True or false?
#
# Answer `True` or `False`.
#
# **5.9** For any distribution, $u = 0.5$ gives the mean.

# %%
### BEGIN SOLUTION
claim = False
### END SOLUTION
qt.check("5.9", claim)

# %% [markdown]
# **5.10** If every possible draw is finite, the distribution has a finite mean.

# %%
### BEGIN SOLUTION
claim = False
### END SOLUTION
qt.check("5.10", claim)

# %% [markdown]
# **5.11** In a long enough run, an empirical distribution will give a value above the largest in
# its data.

# %%
### BEGIN SOLUTION
claim = False
### END SOLUTION
qt.check("5.11", claim)

# %% [markdown]
# **5.12** In acceptance–rejection, a bound ten times higher than necessary still gives the right
# distribution.

# %%
### BEGIN SOLUTION
claim = True
### END SOLUTION
qt.check("5.12", claim)

# %% [markdown]
# ## More practice
#
# Put your name in `me` for a problem of your own, and change `number` for a fresh one. Type your table
# between triple quotes, a line for each row, as in the exercises of
# [chapter 2](02_one_server_one_seat.ipynb).

# %%
me = "your name"
problem = qt.practice("inverse_transform", me, number=1)
problem

# %%
### BEGIN SOLUTION
table = """
    6.24   6.24  4
    1.31   7.55  8
    0.70   8.25  4
    2.77  11.02  6
    6.64  17.66  4
"""
### END SOLUTION
problem.check(table)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# The first gap is $-\ln(1 - 0.79)/0.25 = 6.24$. The stretches of the service times meet at 0.1, 0.4
# and 0.65. The first $v$ is exactly 0.1, so it belongs to the second stretch, and gives 4.
# <!-- ### END SOLUTION -->
