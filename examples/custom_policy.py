"""A policy that makes a robot choosier as its battery drains, set beside the paper's."""

import bidswarm


def thrifty(situation: bidswarm.Situation) -> bidswarm.Preference:
    reluctance = 3 / situation.robot.budget
    return bidswarm.Preference([payoff - reluctance for payoff in situation.payoffs])


mission = bidswarm.from_scenario("paper", u=1)
for name, policy in {"greedy": "greedy", "thrifty": thrifty}.items():
    result = bidswarm.run(mission, bidswarm.Settings(policy=policy, simulate=True))
    print(f"{name}: {result.ratio:.3f} of the offline optimum")
