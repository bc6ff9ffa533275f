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
# # Solutions 8: Regeneration, and intervals that hold
#
# These go with [chapter 8](../chapters/08_intervals.ipynb).
# <!-- EXERCISES ONLY
# Replace each `...` with your answer and run the cell. If you are stuck, `qt.hint("8.1")` gives
# hints one at a time. The [solutions](../solutions/08_intervals.ipynb) explain every answer.
# -->

# %%
import numpy as np

import qteach as qt

# %% [markdown]
# ## By hand
#
# The numbers in this part are made up, and far too few for a real interval.
#
# **8.1** Twelve customers in a row wait 0, 3, 5, 4, 0, 0, 6, 10, 14, 8, 2 and 8 minutes. Cut them
# into three batches. What is the standard error of the mean wait, by batch means?

# %%
### BEGIN SOLUTION
means = np.array([3, 4, 8])
error = means.std(ddof=1) / np.sqrt(3)
### END SOLUTION
qt.check("8.1", error)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# The batch means are 3, 4 and 8, with mean 5. Their variance is $(4 + 1 + 9)/2 = 7$, so the
# standard error is $\sqrt{7/3} = 1.53$. From here on the three means are the data.
#
# <!-- ### END SOLUTION -->
# **8.2** A morning at the print shop had four complete cycles. Times are in minutes.
#
# | cycle | customers | duration | total wait | area under the sample path |
# |---|---|---|---|---|
# | 1 | 4 | 30 | 12 | 32 |
# | 2 | 1 | 15 | 0 | 6 |
# | 3 | 5 | 50 | 48 | 83 |
# | 4 | 2 | 25 | 4 | 14 |
#
# Estimate $W_q$.

# %%
### BEGIN SOLUTION
wait = (12 + 0 + 48 + 4) / (4 + 1 + 5 + 2)
### END SOLUTION
qt.check("8.2", wait)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# Twelve customers waited 64 minutes in all, 5.33 each. The mean of the four cycles' own averages
# is only 3.65, and more cycles would not mend that: it counts a customer in a crowded cycle for
# less than one in a quiet cycle.
#
# <!-- ### END SOLUTION -->
# **8.3** From the same table, estimate $L$.

# %%
### BEGIN SOLUTION
in_shop = (32 + 6 + 83 + 14) / (30 + 15 + 50 + 25)
### END SOLUTION
qt.check("8.3", in_shop)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# $L$ is a time average, so it is area over duration: $135/120 = 1.125$. The same area over the
# 12 customers is $W$. On complete cycles Little's law is exact.
#
# <!-- ### END SOLUTION -->
# **8.4** A run of 40,000 customers gives a trustworthy interval of ±12%. About how many customers,
# in all, would give ±3%?

# %%
### BEGIN SOLUTION
customers = 40_000 * (12 / 3) ** 2
### END SOLUTION
qt.check("8.4", customers)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# A quarter of the width takes sixteen times the run. Correlation changes the constant in
# $\sqrt{v/n}$, and not the square root.
#
# <!-- ### END SOLUTION -->
# ## In code
#
# **8.5** Write `ratio_error(rewards, lengths)`: the standard error of the ratio estimator, from two
# lists with an entry for each cycle. Use the sample variance, with $n - 1$.


# %%
def ratio_error(rewards, lengths):
    ### BEGIN SOLUTION
    R, C = np.array(rewards), np.array(lengths)
    Z = R - R.sum() / C.sum() * C
    return Z.std(ddof=1) / (C.mean() * np.sqrt(len(C)))
    ### END SOLUTION


qt.check("8.5", ratio_error)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# Long cycles have large rewards, so $R - \alpha C$ varies much less than $R$ does. If every
# reward were exactly proportional to its length, the ratio would have no error at all.
#
# <!-- ### END SOLUTION -->
# **8.6** A passport photo booth takes exactly 9 minutes. Customers come as a Poisson process, one
# every 10 minutes. Estimate the steady-state mean wait in minutes, to a precision of 2%.

# %%
### BEGIN SOLUTION
booth = qt.Queue(qt.Exponential(mean=10), qt.Deterministic(9))
estimate = qt.estimate(booth, "Wq", precision=0.02, seed=1)
print(f"{estimate}, from {estimate.customers:,} customers")
### END SOLUTION
qt.check("8.6", estimate)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# The exact answer is 40.5 minutes. Look at the number of customers: at a load of 0.9, two digits
# take millions. Nobody would have guessed that run length, which is why a rule should choose it.
#
# <!-- ### END SOLUTION -->
# ## Why?
#
# **8.7** A classmate has two million waits from the help desk. "Twenty batches waste data," they
# say, and use 100,000 batches of 20. Their intervals cover the truth only about half the time. Why?
#
# - (a) The run starts empty, and they dropped no warm-up.
# - (b) The batches are shorter than a backlog, so their means are correlated.
# - (c) Waits are not normally distributed.
# - (d) With so many batches the estimate of the mean is biased.

# %%
### BEGIN SOLUTION
choice = "b"
### END SOLUTION
qt.check("8.7", choice)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# The desk remembers its past for a hundred customers and more. Batches of 20 hide only a part of
# that correlation, and the standard error comes out far too small. Twenty batches waste nothing:
# every wait is in the mean either way.
#
# <!-- ### END SOLUTION -->
# ## True or false?
#
# Answer `True` or `False`.
#
# **8.8** Treating the waits of one run as independent is harmless if the run is long enough.

# %%
### BEGIN SOLUTION
claim = False
### END SOLUTION
qt.check("8.8", claim)

# %% [markdown]
# **8.9** Since cycles are independent, the ratio estimator is unbiased.

# %%
### BEGIN SOLUTION
claim = False
### END SOLUTION
qt.check("8.9", claim)

# %% [markdown]
# **8.10** A queue with independent lognormal gaps and service times regenerates whenever a customer
# arrives to find it empty.

# %%
### BEGIN SOLUTION
claim = True
### END SOLUTION
qt.check("8.10", claim)

# %% [markdown]
# **8.11** Of two equally long runs of one model, the one with the narrower interval is the more
# likely to contain the truth.

# %%
### BEGIN SOLUTION
claim = False
### END SOLUTION
qt.check("8.11", claim)
