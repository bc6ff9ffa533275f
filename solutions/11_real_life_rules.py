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
# # Solutions 11: Where the formulas stop
#
# These go with [chapter 11](../chapters/11_real_life_rules.ipynb).
# <!-- EXERCISES ONLY
# Replace each `...` with your answer and run the cell. If you are stuck, `qt.hint("11.1")` gives
# hints one at a time. The [solutions](../solutions/11_real_life_rules.ipynb) explain every answer.
# -->

# %%
import qteach as qt

# %% [markdown]
# ## By hand
#
# **11.1** Jobs come to one server at minutes 0, 1, 2, 3 and 8, and need 5, 6, 2, 4 and 1 minutes. The
# shortest waiting job goes first, and no service is interrupted. List the waits, in the order of
# arrival.

# %%
### BEGIN SOLUTION
waits = [0, 11, 3, 4, 3]
### END SOLUTION
qt.check("11.1", waits)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# At 5 the jobs of 6, 2 and 4 minutes wait, and the 2 goes. At 7 the 4 goes, since the 1 has not yet
# come. The 1 follows at 11, and the 6 at 12. The mean is 4.2 minutes, against 6.4 under FIFO.
#
# <!-- ### END SOLUTION -->
# **11.2** Routine tickets 1 and 2 come at minutes 0 and 1, and need 6 and 2 minutes. Urgent tickets 3
# and 4 come at 2 and 7, and need 3 and 1. Urgent tickets preempt, and an interrupted ticket resumes
# before others of its class. List the four departure times, in the order of the tickets.

# %%
### BEGIN SOLUTION
departures = [10, 12, 5, 8]
### END SOLUTION
qt.check("11.2", departures)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# Ticket 1 gets its six minutes in three pieces: from 0 to 2, from 5 to 7, and from 8 to 10. The
# urgent tickets leave just as if they had the desk to themselves.
#
# <!-- ### END SOLUTION -->
# **11.3** Quick jobs take exactly 1 minute and come every 5 minutes on average. Slow jobs take exactly
# 6 and come every 10. Both streams are Poisson. Quick jobs have priority, without preemption. What
# is their mean wait, in minutes?

# %%
### BEGIN SOLUTION
wait = (1**2 / 5 + 6**2 / 10) / 2 / (1 - 1 / 5)
### END SOLUTION
qt.check("11.3", wait)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# The mean rest of the service in progress is $R = 1.9$, nearly all of it due to slow jobs. Dividing by
# $1 - \rho_1 = 0.8$ gives 2.375 minutes. Under FIFO it would be $R/(1 - 0.8) = 9.5$.
#
# <!-- ### END SOLUTION -->
# **11.4** A barber serves 3 customers an hour, and 6 an hour come by, all times being exponential.
# Anyone who sees two people waiting walks on. What share of them balk?

# %%
### BEGIN SOLUTION
share = 8 / (1 + 2 + 4 + 8)
### END SOLUTION
qt.check("11.4", share)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# The states 0 to 3 have the weights 1, 2, 4 and 8, and by PASTA the share who balk is $P_3$. Balking
# at a threshold is a capacity by another name. At a load of 2, at least half had to go.
#
# <!-- ### END SOLUTION -->
# ## In code
#
# **11.5** Write `gave_up(arrivals, services, patience)`: how many customers renege at one FIFO
# server, when each gives up after waiting for `patience`. Someone whose turn comes at that very
# moment is served.


# %%
def gave_up(arrivals, services, patience):
    ### BEGIN SOLUTION
    free = lost = 0
    for arrival, service in zip(arrivals, services):
        if free - arrival > patience:
            lost += 1
        else:
            free = max(free, arrival) + service
    return lost
    ### END SOLUTION


qt.check("11.5", gave_up)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# No timer is needed. Under FIFO a customer's wait is settled on arrival, and one who will give up
# adds no work.
#
# <!-- ### END SOLUTION -->
# **11.6** Five agents take calls of 3 minutes on average. Members call at 0.5 a minute and have
# priority, without preemption, over guests, who call at 1 a minute. Everyone's patience has a mean
# of 4 minutes, and all times are exponential. `qt.solve` has no formula for this. Estimate the share
# of all callers who hang up, to within 0.01. Then switch a feature off, and check your estimate.

# %%
### BEGIN SOLUTION
talk, patience = qt.Exponential(mean=3), qt.Exponential(mean=4)
members = qt.CustomerClass("members", qt.Exponential(rate=0.5), talk, priority=0)
guests = qt.CustomerClass("guests", qt.Exponential(rate=1), talk, priority=1)
centre = qt.Queue(classes=[members, guests], servers=5, patience=patience)
runs = qt.replicate(centre, until=3000, warmup=50, seed=1)
for who in ("members", "guests"):
    print(f"{who:8}", runs.interval(f"{who}.p_abandon"))
hang_up = runs.interval("p_abandon")

no_classes = qt.Queue(qt.Exponential(rate=1.5), talk, servers=5, patience=patience)
print(f"all      {hang_up}\nErlang A {qt.solve(no_classes).p_abandon:.4f}")
### END SOLUTION
qt.check("11.6", hang_up)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# Without the classes this is Erlang A. Both classes have the same service and the same patience, and
# neither has a memory, so the priority does not change how many are present. The overall share must
# therefore match the formula. Only the split between the classes needs the simulation.
#
# <!-- ### END SOLUTION -->
# ## Why?
#
# **11.7** In exercise 11.3 the priority lowers the mean wait over *all* jobs. Why?
#
# - (a) The server is idle less often.
# - (b) When a quick job passes a slow one, it gains more time than the slow one loses.
# - (c) The mean service time falls.
# - (d) No job waits longer than it did before.

# %%
### BEGIN SOLUTION
choice = "b"
### END SOLUTION
qt.check("11.7", choice)

# %% [markdown]
# <!-- ### BEGIN SOLUTION -->
# The quick job gains six minutes, and the slow one loses one. The work in the system is the same in
# any order, but the same work can be held by many small jobs or by a few large ones, and the mean
# wait counts jobs.
#
# <!-- ### END SOLUTION -->
# ## True or false?
#
# Answer `True` or `False`.
#
# **11.8** At the help desk, LIFO gives a longer mean wait than FIFO.

# %%
### BEGIN SOLUTION
claim = False
### END SOLUTION
qt.check("11.8", claim)

# %% [markdown]
# **11.9** With exponential patience, a queue has a steady state even at a load of 2.

# %%
### BEGIN SOLUTION
claim = True
### END SOLUTION
qt.check("11.9", claim)

# %% [markdown]
# **11.10** Two machines with the same jobs, speed and availability give the same mean wait.

# %%
### BEGIN SOLUTION
claim = False
### END SOLUTION
qt.check("11.10", claim)

# %% [markdown]
# **11.11** A priority can raise the mean wait over all customers.

# %%
### BEGIN SOLUTION
claim = True
### END SOLUTION
qt.check("11.11", claim)
