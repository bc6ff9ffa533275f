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
# # Exercises 4: Random numbers
#
# These go with [chapter 4](../chapters/04_random_numbers.ipynb).
# Replace each `...` with your answer and run the cell. If you are stuck, `qt.hint("4.1")` gives
# hints one at a time. The [solutions](../solutions/04_random_numbers.ipynb) explain every answer.

# %%
import numpy as np

import qteach as qt

# %% [markdown]
# ## By hand
#
# **4.1** An LCG has $a = 5$, $c = 3$, $m = 16$ and the seed $x_0 = 7$. List the integers $x_1$ to
# $x_4$.

# %%
states = ...
qt.check("4.1", states)

# %% [markdown]
# **4.2** What is the period for $a = 4$, $c = 0$, $m = 11$, from the seed 1?

# %%
length = ...
qt.check("4.2", length)

# %% [markdown]
# **4.3** With $m = 36$ and $c = 5$, what is the smallest multiplier above 1 that gives the full
# period?

# %%
multiplier = ...
qt.check("4.3", multiplier)

# %% [markdown]
# **4.4** A hundred numbers fall into four equal bins with counts 18, 31, 25 and 26. What is the
# chi-square statistic?

# %%
statistic = ...
qt.check("4.4", statistic)

# %% [markdown]
# ## In code
#
# **4.5** Write `period(a, c, m, seed)`, which finds the length of the cycle by walking along it.
# Take care: the seed itself may never come back. Try $a = 6$, $c = 1$, $m = 20$ from 0 on paper
# first.


# %%
def period(a, c, m, seed):
    ...  # your code here


qt.check("4.5", period)

# %% [markdown]
# **4.6** Make a test of your own. Cut a list `u` into triples that do not overlap. Write
# `rising(u)`, the number of triples in which each number is larger than the one before. The length
# of `u` is a multiple of three. What share of the triples should rise, if the numbers are random?


# %%
def rising(u):
    ...  # your code here


qt.check("4.6", rising)

# %% [markdown]
# **4.7** An LCG has $a = 48271$, $c = 0$, $m = 2^{31} - 1$ and the seed 1. What is its state after
# $10^{12}$ steps? A loop would take more than a day.

# %%
state = ...
qt.check("4.7", state)

# %% [markdown]
# ## Why?
#
# **4.8** A study uses a full-period LCG with $m = 2^{16}$. Thirty replications of a million
# customers each give $W_q = 47.31 \pm 0.01$. Why is the interval so narrow, and what should be
# done?
#
# - (a) Thirty million customers are a lot. Report the result.
# - (b) Every run repeats the same customers. Change the generator.
# - (c) The runs are too short to differ. Make them longer.
# - (d) The seeds were too close together. Spread them out.

# %%
choice = ...
qt.check("4.8", choice)

# %% [markdown]
# ## True or false?
#
# Answer `True` or `False`.
#
# **4.9** If $c = 0$ and $m$ is prime, the period is $m - 1$ for every multiplier from 2 to $m -
# 1$.

# %%
claim = ...
qt.check("4.9", claim)

# %% [markdown]
# **4.10** The smaller the chi-square statistic, the more random the numbers.

# %%
claim = ...
qt.check("4.10", claim)

# %% [markdown]
# **4.11** The seeds 1 and 2 give minstd two independent streams.

# %%
claim = ...
qt.check("4.11", claim)

# %% [markdown]
# **4.12** Two copies of a generator that are in the same state give the same numbers from then on,
# however they got there.

# %%
claim = ...
qt.check("4.12", claim)

# %% [markdown]
# ## More practice
#
# Put your name in `me` for a problem of your own, and change `number` for a fresh one. Type your table
# between triple quotes, a line for each row, as in the exercises of
# [chapter 2](02_one_server_one_seat.ipynb).

# %%
me = "your name"
problem = qt.practice("lcg", me, number=1)
problem

# %%
table = ...
problem.check(table)
