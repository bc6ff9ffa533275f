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
# # Exercises 2: One server, one seat
#
# These go with [chapter 2](../chapters/02_one_server_one_seat.ipynb).
# Replace each `...` with your answer and run the cell. If you are stuck, `qt.hint("2.1")` gives
# hints one at a time. The [solutions](../solutions/02_one_server_one_seat.ipynb) explain every answer.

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
departures = ...
qt.check("2.1", departures)

# %% [markdown]
# **2.2** What is the mean response time of the cars that are washed, in minutes?

# %%
mean_response = ...
qt.check("2.2", mean_response)

# %% [markdown]
# **2.3** On another day the cars come as a Poisson process, 10 an hour, and washes are exponential
# with a mean of 4 minutes. There is still one waiting place. What share of the cars is rejected?

# %%
lost = ...
qt.check("2.3", lost)

# %% [markdown]
# **2.4** On that day, what is the mean response time of an admitted car, in minutes?

# %%
response = ...
qt.check("2.4", response)

# %% [markdown]
# ## In code
#
# **2.5** Write `count_rejected(arrivals, services, capacity)` for one server and any capacity, with
# departures first at a tie. `arrivals` are instants. Do not use `qt.simulate`.


# %%
def count_rejected(arrivals, services, capacity):
    ...  # your code here


qt.check("2.5", count_rejected)

# %% [markdown]
# **2.6** With the random cars of 2.3, the owner wants to lose fewer than 1%. What is the smallest
# number of *waiting places* that will do? Use `qt.solve`.

# %%
places = ...
qt.check("2.6", places)

# %% [markdown]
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
choice = ...
qt.check("2.7", choice)

# %% [markdown]
# ## True or false?
#
# Answer `True` or `False`.

# %% [markdown]
# **2.8** An M/M/1/$K$ queue has a steady state even when $\lambda > \mu$.

# %%
claim = ...
qt.check("2.8", claim)

# %% [markdown]
# **2.9** In M/M/1/$K$ the server is busy for a share $\lambda/\mu$ of the time.

# %%
claim = ...
qt.check("2.9", claim)

# %% [markdown]
# **2.10** With a large enough buffer, any M/M/1/$K$ queue rejects fewer than 1% of its customers.

# %%
claim = ...
qt.check("2.10", claim)

# %% [markdown]
# **2.11** The order of two events at the same instant can change how many customers are served.

# %%
claim = ...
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
table = ...
problem.check(table)

# %% [markdown]
# Now one for the formulas. Answer with a list of numbers.

# %%
problem = qt.practice("buffer_formula", me, number=1)
problem

# %%
values = ...
problem.check(values)

# %% [markdown]
# The kind `"formula"` does the same for chapter 1's queue, with unlimited room.
