"""Three ways to lose a customer: no room, no wish to join the line, no more patience."""

import math
from collections.abc import Iterator
from functools import cached_property

from qteach.simulation.entities import RENEGE, Customer, Server, Supply
from qteach.simulation.record import BALKED, RENEGED
from qteach.simulation.station import Station


class Capacity(Station):
    def arrive(self, customer: Customer) -> None:
        if self.in_system == self.queue.capacity:
            self.reject(customer)
        else:
            super().arrive(customer)


class Balking(Station):
    @cached_property
    def coins(self) -> Iterator[float]:
        return self.uniforms("balking")

    def new_customer(self, supply: Supply) -> Customer:
        """Everyone gets a coin, needed or not, so that models share their random numbers."""
        customer = super().new_customer(supply)
        self.coin = 1.0 if customer.number <= self.plan.initial else next(self.coins)
        return customer

    def arrive(self, customer: Customer) -> None:
        assert self.queue.balking
        if self.must_wait(customer) and self.coin < self.queue.balking.chance(len(self.line)):
            self.reject(customer, BALKED)
        else:
            super().arrive(customer)


class Reneging(Station):
    """Patience runs only until service first starts."""

    def wait(self, customer: Customer) -> None:
        self.line.add(customer)
        if not customer.server and customer.patience < math.inf:
            customer.timer = self.loop.after(
                customer.patience, self.renege, customer, priority=RENEGE
            )

    def serve(self, customer: Customer, server: Server) -> None:
        if customer.timer:
            self.loop.cancel(customer.timer)
            customer.timer = None
        super().serve(customer, server)

    def renege(self, customer: Customer) -> None:
        customer.timer = None
        self.line.remove(customer)
        self.in_system -= 1
        self.leave(customer, RENEGED)
