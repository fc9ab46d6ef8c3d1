"""The heading of a defined word's steps."""

from __future__ import annotations

from grader.graph.nodes import ancestors
from grader.language.instances import Instance
from grader.report.worked.presenters import Presenter, presents
from grader.report.worked.scenario import Scenario
from grader.report.worked.terms import Topic


@presents(Instance)
class InstancePresenter(Presenter[Instance]):
    def topic(self, scenario: Scenario) -> Topic | None:
        """A part has a heading of its own only beside another, as a column's two planes have like steps."""
        if whole := self.thing.part_of:
            used = ancestors(*(ask.node for ask in scenario.working.problem.scalars))
            parts = {
                id(node.owner) for node in used if isinstance(node.owner, Instance) and node.owner.part_of is whole
            }
            if len(parts) < 2:
                return scenario.topic(whole)
        return super().topic(scenario)
