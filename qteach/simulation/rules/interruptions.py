"""Stopping a service part of the way through, to resume it later."""

import math
from functools import cached_property

import numpy as np

from qteach import paper
from qteach.simulation.entities import Customer, Server
from qteach.simulation.station import Station


class Interruptions(Station):
    @cached_property
    def pauses(self) -> list[tuple[Customer, int, float, float]]:
        return []

    def serve(self, customer: Customer, server: Server) -> None:
        server.began = now = self.loop.now
        if customer.server:
            self.pauses.append((customer, customer.server, customer.paused_at, now))
            customer.paused += now - customer.paused_at
            customer.paused_at = math.nan
        super().serve(customer, server)

    def interrupt(self, server: Server) -> Customer:
        """Part the server from its customer, who keeps the work that has been done."""
        customer, server.customer = server.customer, None
        assert customer
        self.loop.cancel(server.ending)
        now, due = self.loop.now, server.ending[0]
        if due > server.began and self.plan.can_tie:
            left, whole = paper.difference(np.array([due, due]), np.array([now, server.began]))
            customer.work = float(f"{customer.work / whole * left:.14g}")
        elif due > server.began:
            customer.work *= (due - now) / (due - server.began)
        customer.paused_at = now
        return customer

    def spells(self, final: bool) -> dict[str, list[tuple[float, ...]]]:
        still = [(c, c.server, c.paused_at, math.nan) for c in self.line if final and c.server]
        kinds = self.plan.kinds
        rows = [(c.number, kinds[c.kind], *rest) for c, *rest in (*self.pauses, *still)]
        self.pauses.clear()
        return {**super().spells(final), "pauses": rows}


class Preemption(Interruptions):
    """With no server free, a customer displaces the least urgent and latest of those below them."""

    def victim(self, customer: Customer) -> Server | None:
        candidates = [
            (server.customer.priority, server.customer.number, server)
            for server in self.servers
            if server.customer and server.customer.priority > customer.priority
            # Not a server that is only finishing up, nor a service that ends this instant.
            if not server.reasons and server.ending[0] > self.loop.now
        ]
        return max(candidates)[-1] if candidates else None

    def must_wait(self, customer: Customer) -> bool:
        return not (self.free or self.victim(customer))

    def place(self, customer: Customer) -> None:
        if not self.free and (server := self.victim(customer)):
            self.wait(self.interrupt(server))
            self.serve(customer, server)
        else:
            super().place(customer)
