"""Prints groups of orders as they come in. Pipe it into `bidswarm run --tasks -`."""

import json
import random
import time

chance = random.Random(0)
for group in range(5):
    tasks = [
        {"id": f"order-{group}.{number}", "x": chance.uniform(0, 10), "y": chance.uniform(0, 10)}
        for number in range(chance.randint(1, 3))
    ]
    print(json.dumps({"tasks": tasks}), flush=True)
    time.sleep(0.3)
