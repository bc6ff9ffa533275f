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
# # Exercises 11: Where the formulas stop
#
# These go with [chapter 11](../chapters/11_real_life_rules.ipynb).
# Replace each `...` with your answer and run the cell. If you are stuck, `qt.hint("11.1")` gives
# hints one at a time. The [solutions](../solutions/11_real_life_rules.ipynb) explain every answer.

# %%
import qteach as qt

# %% [markdown]
# ## By hand
#
# **11.1** Jobs come to one server at minutes 0, 1, 2, 3 and 8, and need 5, 6, 2, 4 and 1 minutes. The
# shortest waiting job goes first, and no service is interrupted. List the waits, in the order of
# arrival.

# %%
waits = ...
qt.check("11.1", waits)

# %% [markdown]
# **11.2** Routine tickets 1 and 2 come at minutes 0 and 1, and need 6 and 2 minutes. Urgent tickets 3
# and 4 come at 2 and 7, and need 3 and 1. Urgent tickets preempt, and an interrupted ticket resumes
# before others of its class. List the four departure times, in the order of the tickets.

# %%
departures = ...
qt.check("11.2", departures)

# %% [markdown]
# **11.3** Quick jobs take exactly 1 minute and come every 5 minutes on average. Slow jobs take exactly
# 6 and come every 10. Both streams are Poisson. Quick jobs have priority, without preemption. What
# is their mean wait, in minutes?

# %%
wait = ...
qt.check("11.3", wait)

# %% [markdown]
# **11.4** A barber serves 3 customers an hour, and 6 an hour come by, all times being exponential.
# Anyone who sees two people waiting walks on. What share of them balk?

# %%
share = ...
qt.check("11.4", share)

# %% [markdown]
# ## In code
#
# **11.5** Write `gave_up(arrivals, services, patience)`: how many customers renege at one FIFO
# server, when each gives up after waiting for `patience`. Someone whose turn comes at that very
# moment is served.


# %%
def gave_up(arrivals, services, patience):
    ...  # your code here


qt.check("11.5", gave_up)

# %% [markdown]
# **11.6** Five agents take calls of 3 minutes on average. Members call at 0.5 a minute and have
# priority, without preemption, over guests, who call at 1 a minute. Everyone's patience has a mean
# of 4 minutes, and all times are exponential. `qt.solve` has no formula for this. Estimate the share
# of all callers who hang up, to within 0.01. Then switch a feature off, and check your estimate.

# %%
hang_up = ...
qt.check("11.6", hang_up)

# %% [markdown]
# ## Why?
#
# **11.7** In exercise 11.3 the priority lowers the mean wait over *all* jobs. Why?
#
# - (a) The server is idle less often.
# - (b) When a quick job passes a slow one, it gains more time than the slow one loses.
# - (c) The mean service time falls.
# - (d) No job waits longer than it did before.

# %%
choice = ...
qt.check("11.7", choice)

# %% [markdown]
# ## True or false?
#
# Answer `True` or `False`.
#
# **11.8** At the help desk, LIFO gives a longer mean wait than FIFO.

# %%
claim = ...
qt.check("11.8", claim)

# %% [markdown]
# **11.9** With exponential patience, a queue has a steady state even at a load of 2.

# %%
claim = ...
qt.check("11.9", claim)

# %% [markdown]
# **11.10** Two machines with the same jobs, speed and availability give the same mean wait.

# %%
claim = ...
qt.check("11.10", claim)

# %% [markdown]
# **11.11** A priority can raise the mean wait over all customers.

# %%
claim = ...
qt.check("11.11", claim)
