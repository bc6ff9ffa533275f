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
# # Exercises 6: What arrivals see
#
# These go with [chapter 6](../chapters/06_what_arrivals_see.ipynb).
# Replace each `...` with your answer and run the cell. If you are stuck, `qt.hint("6.1")` gives
# hints one at a time. The [solutions](../solutions/06_what_arrivals_see.ipynb) explain every answer.

# %%
import numpy as np

import qteach as qt

# %% [markdown]
# ## By hand
#
# **6.1** Calls come as a Poisson process, 6 an hour. There has been none for 20 minutes. What is
# the chance that there is none in the next 15 minutes either?

# %%
chance = ...
qt.check("6.1", chance)

# %% [markdown]
# **6.2** Customers come in pairs: at minutes 0 and 1, then 10 and 11, then 20 and 21, and so on.
# One server takes exactly 2 minutes over each. What share of the customers wait?

# %%
share = ...
qt.check("6.2", share)

# %% [markdown]
# **6.3** The gaps between buses are 5 minutes or 25 minutes, independently and with equal chances.
# You come at a random moment. What is your mean wait, in minutes?

# %%
wait = ...
qt.check("6.3", wait)

# %% [markdown]
# **6.4** A shop gets 4 customers an hour from 8:00 to 11:00, 12 an hour until 13:00, and 6 an hour
# until 17:00. You simulate it by thinning, with a bound of 12. How many arrivals do you expect
# between 10:00 and 14:00?

# %%
arrivals = ...
qt.check("6.4", arrivals)

# %% [markdown]
# ## In code
#
# **6.5** Write `share_waiting(gap, mu)`: the exact share of the customers who wait when they come
# at a constant `gap`, to one server with exponential service at rate `mu`. Get six digits right.


# %%
def share_waiting(gap, mu):
    ...  # your code here


qt.check("6.5", share_waiting)

# %% [markdown]
# **6.6** Write `thin(candidates, coins, rate, bound)`. The candidates are times from a Poisson
# process at the rate `bound`, each with a uniform number in `coins`, and `rate` is a function of
# one time. Return the list of the times that are kept. Low coins keep.


# %%
def thin(candidates, coins, rate, bound):
    ...  # your code here


qt.check("6.6", thin)

# %% [markdown]
# **6.7** At the help desk of chapter 1, a second desk now takes every other ticket of a Poisson
# stream of 10 an hour. So our technician's gaps are Erlang with two stages and a mean of 12
# minutes. Her service times are still exponential with a mean of 10. Estimate the share of her
# tickets that wait, to within 0.01.

# %%
estimate = ...
qt.check("6.7", estimate)

# %% [markdown]
# ## Why?
#
# **6.8** A college has one class of 90 students and nine classes of 10. Each student takes one
# class. It advertises a mean class size of 18, but a survey of its students gives 50. Why?
#
# - (a) A large class is reported by more students than a small one.
# - (b) Students overestimate the size of a crowd.
# - (c) The college has miscalculated its mean.
# - (d) The survey is too small, and the difference is chance.

# %%
choice = ...
qt.check("6.8", choice)

# %% [markdown]
# ## True or false?
#
# Answer `True` or `False`.
#
# **6.9** PASTA needs exponential service times.

# %%
claim = ...
qt.check("6.9", claim)

# %% [markdown]
# **6.10** If a single server is busy 90% of the time, then 90% of its customers must wait.

# %%
claim = ...
qt.check("6.10", claim)

# %% [markdown]
# **6.11** With one arrival every 20 minutes and unlimited room, departures leave behind the same
# distribution that arrivals find.

# %%
claim = ...
qt.check("6.11", claim)

# %% [markdown]
# **6.12** The mean wait for a bus can be longer than the mean gap between buses.

# %%
claim = ...
qt.check("6.12", claim)
