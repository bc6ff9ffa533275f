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
# # Exercises 7: Warm-up bias
#
# These go with [chapter 7](../chapters/07_warm_up.ipynb).
# Replace each `...` with your answer and run the cell. If you are stuck, `qt.hint("7.1")` gives
# hints one at a time. The [solutions](../solutions/07_warm_up.ipynb) explain every answer.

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
busy = ...
qt.check("7.1", busy)

# %% [markdown]
# **7.2** From now on the line has no limit. What is the shop's relaxation time, in hours?

# %%
tau = ...
qt.check("7.2", tau)

# %% [markdown]
# **7.3** Two runs give these waits for their first six customers. Apply Welch's method with a window
# of $w = 1$, and list the five smoothed values.
#
# | customer | 1 | 2 | 3 | 4 | 5 | 6 |
# |---|---|---|---|---|---|---|
# | run 1 | 0 | 2 | 7 | 3 | 8 | 4 |
# | run 2 | 0 | 4 | 5 | 9 | 4 | 2 |

# %%
smoothed = ...
qt.check("7.3", smoothed)

# %% [markdown]
# **7.4** A run's waits, averaged in groups of five, are 12, 7, 2, 4, 3, 3, 4, 2. How many of these
# averages does MSER drop?

# %%
drop = ...
qt.check("7.4", drop)

# %% [markdown]
# ## In code
#
# **7.5** Write `with_deletion(runs, warmup)`. Each run is a pair of lists, `(arrivals, waits)`. Return
# a list with one number for each run: the mean wait of those who arrive at time `warmup` or later.


# %%
def with_deletion(runs, warmup):
    ...  # your code here


qt.check("7.5", with_deletion)

# %% [markdown]
# **7.6** You simulate the shop from empty for 8 hours, and drop the first hour. What is the *expected*
# time average of the number in the shop? Compute it exactly, with `qt.transient`.

# %%
shop = qt.Queue(qt.Exponential(rate=4), qt.Exponential(rate=5))
expected = ...
qt.check("7.6", expected)

# %% [markdown]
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
choice = ...
qt.check("7.7", choice)

# %% [markdown]
# ## True or false?
#
# Answer `True` or `False`. All four are about the shop.
#
# **7.8** Starting with the clerk busy with probability $\rho$ removes most of the warm-up bias.

# %%
claim = ...
qt.check("7.8", claim)

# %% [markdown]
# **7.9** If the shop starts with exactly $L = 4$ customers, the expected number stays at 4.

# %%
claim = ...
qt.check("7.9", claim)

# %% [markdown]
# **7.10** With no warm-up, doubling the length of a very long run halves its bias.

# %%
claim = ...
qt.check("7.10", claim)

# %% [markdown]
# **7.11** If every job took 12 minutes, a warm start should give the job in service 12 to go.

# %%
claim = ...
qt.check("7.11", claim)
