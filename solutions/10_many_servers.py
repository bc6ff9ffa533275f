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
# # Solutions 10: Many servers
#
# These go with [chapter 10](../chapters/10_many_servers.ipynb).
# <!-- EXERCISES ONLY
# Replace each `...` with your answer and run the cell. If you are stuck, `qt.hint("10.1")` gives
# hints one at a time. The [solutions](../solutions/10_many_servers.ipynb) explain every answer.
# -->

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
### BEGIN SOLUTION
departures = [3, 5, 6, 7, 12]
### END SOLUTION
qt.check("10.1", departures)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# Customer 1 has the fast till until 3, and customer 2 the slow one from 1 to 5. Customer 3 takes the
# fast till from 3 to 6. The slow one comes free first, so customer 4 has it from 5 to 7. Customer 5
# finds both free, and needs 2 at the fast one.
#
# <!-- ### END SOLUTION -->
# **10.2** An office has three telephone lines. Calls come as a Poisson process, 30 an hour, and
# last 4 minutes on average. A caller who finds all lines busy is lost. What share of the calls is
# that?

# %%
### BEGIN SOLUTION
lost = 4 / 19
### END SOLUTION
qt.check("10.2", lost)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# The offered load is $a = 30 \times 4/60 = 2$. The recursion gives $B(1) = 2/3$, $B(2) = 2/5$ and
# $B(3) = 4/19$. One call in five is lost, although there is only two lines' worth of work.
#
# <!-- ### END SOLUTION -->
# **10.3** People come to one copier as a Poisson process, 8 an hour on average. Each uses it
# for a time that is uniform between 0 and 12 minutes. What is the mean wait, in minutes?

# %%
### BEGIN SOLUTION
wait = (8 / 60) * (12**2 / 3) / (2 * (1 - 6 * 8 / 60))
### END SOLUTION
qt.check("10.3", wait)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# Here $\rho = 0.8$ and $E[S^2] = 48$, so Pollaczek–Khinchine gives 16 minutes. The scv is 1/3, which
# puts the wait between the 12 minutes of constant service and the 24 of exponential service.
#
# <!-- ### END SOLUTION -->
# ## In code
#
# **10.4** Write `waits(arrivals, services, c)`: the list of the waits at `c` equal FIFO servers,
# given the arrival times and the service times. Try it without looking back at the chapter.


# %%
def waits(arrivals, services, c):
    ### BEGIN SOLUTION
    free, result = [0] * c, []
    for arrival, service in zip(arrivals, services):
        start = max(arrival, heapq.heappop(free))
        heapq.heappush(free, start + service)
        result.append(start - arrival)
    return result
    ### END SOLUTION


qt.check("10.4", waits)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# This is the recursion of Kiefer and Wolfowitz. It needs no event list because under FIFO nobody who
# comes later can affect a customer's wait. With priorities that is no longer so.
#
# <!-- ### END SOLUTION -->
# **10.5** A call centre gets 6 calls a minute, of 4 minutes on average. Take it to be M/M/$c$. What
# is the smallest number of agents who answer 80% of the calls within 20 seconds?

# %%
### BEGIN SOLUTION
agents = 25
while qt.erlang_c(agents, 24) * np.exp(-(agents / 4 - 6) / 3) > 0.2:
    agents += 1
centre = qt.Queue(qt.Exponential(rate=6), qt.Exponential(mean=4))
assert agents == qt.fewest_servers(centre, share=0.8, within=1 / 3)
print(agents, "agents")
### END SOLUTION
qt.check("10.5", agents)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# The work alone takes 24 agents, so the search starts at 25. It ends at 29, who are busy for 83% of
# the time. Mind the units: the rates are per minute, so $t$ is 1/3.
#
# <!-- ### END SOLUTION -->
# **10.6** A kiosk is M/M/1 with $\lambda = 3$ and $\mu = 4$. Its owner hurries when he is watched: if
# anyone is still waiting when a service starts, that service takes half as long. Write this as a
# rule, by overriding `service_time`, and estimate $L$ to within 0.05. That handler returns how long
# a service takes, and `super().service_time(customer, server)` is the usual time. `self.line` holds
# those who still wait behind this customer.


# %%
class Hurry(qt.Station):
    def service_time(self, customer, server):
        ### BEGIN SOLUTION
        usual = super().service_time(customer, server)
        return usual / 2 if self.line else usual
        ### END SOLUTION


### BEGIN SOLUTION
kiosk = qt.Queue(qt.Exponential(rate=3), qt.Exponential(rate=4), rule=Hurry)
present = qt.estimate(kiosk, "L", precision=0.02, seed=1)
print(present)
### END SOLUTION
qt.check("10.6", present)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# Without the rule $L$ is 3, so hurrying more than halves it. The rule looks at the line when a service
# starts, and by then the customer has already left the line. `qt.solve` refuses any model with a rule
# of your own; the check uses a Markov chain, which chapter 12 explains.
#
# <!-- ### END SOLUTION -->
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
### BEGIN SOLUTION
choice = "c"
### END SOLUTION
qt.check("10.7", choice)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# The load, the services and the kind of arrivals are all as before. But two separate lines are not
# work conserving, and the time that one clerk wastes is just the time when the other needs help.
#
# <!-- ### END SOLUTION -->
# ## True or false?
#
# Answer `True` or `False`.
#
# **10.8** With Poisson arrivals and exponential service, three servers give a shorter mean stay
# than one that is three times as fast.

# %%
### BEGIN SOLUTION
claim = False
### END SOLUTION
qt.check("10.8", claim)

# %% [markdown]
# **10.9** At a load of 0.9 on each server, a smaller share waits at 100 servers than at 10.

# %%
### BEGIN SOLUTION
claim = True
### END SOLUTION
qt.check("10.9", claim)

# %% [markdown]
# **10.10** Kingman's bound is always within a factor of two of the true mean wait.

# %%
### BEGIN SOLUTION
claim = False
### END SOLUTION
qt.check("10.10", claim)

# %% [markdown]
# **10.11** Sending a server home can shorten the mean stay.

# %%
### BEGIN SOLUTION
claim = True
### END SOLUTION
qt.check("10.11", claim)
