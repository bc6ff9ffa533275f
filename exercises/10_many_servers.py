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
# # Exercises 10: Many servers
#
# These go with [chapter 10](../chapters/10_many_servers.ipynb).
# Replace each `...` with your answer and run the cell. If you are stuck, `qt.hint("10.1")` gives
# hints one at a time. The [solutions](../solutions/10_many_servers.ipynb) explain every answer.

# %%
import heapq

import numpy as np

import qteach as qt

# %% [markdown]
# ## By hand
#
# **10.1** Two tills have the speeds 1 and 3, and share one FIFO line. The faster is taken if both
# are free. Customers arrive at 0, 1, 2, 3 and 10, with work of 9, 4, 9, 2 and 6. List their
# departure times, in the order of the customers.

# %%
departures = ...
qt.check("10.1", departures)

# %% [markdown]
# **10.2** An office has three telephone lines. Calls come as a Poisson process, 30 an hour, and
# last 4 minutes on average. A caller who finds all lines busy is lost. What share of the calls is
# that?

# %%
lost = ...
qt.check("10.2", lost)

# %% [markdown]
# **10.3** People come to one copier as a Poisson process, 8 an hour on average. Each uses it
# for a time that is uniform between 0 and 12 minutes. What is the mean wait, in minutes?

# %%
wait = ...
qt.check("10.3", wait)

# %% [markdown]
# ## In code
#
# **10.4** Write `waits(arrivals, services, c)`: the list of the waits at `c` equal FIFO servers,
# given the arrival times and the service times. Try it without looking back at the chapter.


# %%
def waits(arrivals, services, c):
    ...  # your code here


qt.check("10.4", waits)

# %% [markdown]
# **10.5** A call centre gets 6 calls a minute, of 4 minutes on average. Take it to be M/M/$c$. What
# is the smallest number of agents who answer 80% of the calls within 20 seconds?

# %%
agents = ...
qt.check("10.5", agents)

# %% [markdown]
# **10.6** A kiosk is M/M/1 with $\lambda = 3$ and $\mu = 4$. Its owner hurries when he is watched: if
# anyone is still waiting when a service starts, that service takes half as long. Write this as a
# rule, by overriding `service_time`, and estimate $L$ to within 0.05. That handler returns how long
# a service takes, and `super().service_time(customer, server)` is the usual time. `self.line` holds
# those who still wait behind this customer.


# %%
class Hurry(qt.Station):
    def service_time(self, customer, server):
        ...  # your code here


present = ...
qt.check("10.6", present)

# %% [markdown]
# ## Why?
#
# **10.7** Two clerks each have a line of their own, with the same Poisson demand, and nobody
# changes lines. They merge the two lines into one, and the mean wait falls by more than half. Why?
#
# - (a) The load on each clerk falls.
# - (b) Each service gets shorter.
# - (c) One clerk can no longer be idle while someone waits for the other.
# - (d) The merged arrivals are more regular than Poisson ones.

# %%
choice = ...
qt.check("10.7", choice)

# %% [markdown]
# ## True or false?
#
# Answer `True` or `False`.
#
# **10.8** With Poisson arrivals and exponential service, three servers give a shorter mean stay
# than one that is three times as fast.

# %%
claim = ...
qt.check("10.8", claim)

# %% [markdown]
# **10.9** At a load of 0.9 on each server, a smaller share waits at 100 servers than at 10.

# %%
claim = ...
qt.check("10.9", claim)

# %% [markdown]
# **10.10** Kingman's bound is always within a factor of two of the true mean wait.

# %%
claim = ...
qt.check("10.10", claim)

# %% [markdown]
# **10.11** Sending a server home can shorten the mean stay.

# %%
claim = ...
qt.check("10.11", claim)
