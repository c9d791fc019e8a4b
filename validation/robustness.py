"""100 seeded random throws, in and out of the formulae's ranges and with every feature, at default settings."""

import random
import statistics
from collections import Counter

from validation.random_throws import random_features, random_throw
from validation.study import run

COUNT = 100

if __name__ == "__main__":
    jobs = {}
    for seed in range(COUNT):
        rng = random.Random(seed)
        features = random_features(rng)
        try:
            throw = random_throw(rng, features)
        except ValueError:  # these features exclude one another
            throw = random_throw(rng, features := features[:2])
        jobs[str(seed)] = throw.model_dump(mode="json", exclude_defaults=True) | {"features": features}
    rows = list(run("robustness", jobs).values())
    met = [row for row in rows if row["converged"]]
    print(f"{len(met)} of {len(rows)} met both criteria and every mesh recommendation.")
    print(f"{sum(all(len(meshes) == 1 for meshes in row['unknowns']) for row in met)} did so on the first mesh.")
    sizes = [max(meshes[-1] for meshes in row["unknowns"]) for row in met]
    print(f"Unknowns: median {statistics.median(sizes):,.0f}, most {max(sizes):,}.")
    print("Features:", dict(Counter(name for row in rows for name in row["tables"]["features"])))
    for row in rows:
        if not row["converged"]:
            print(row["label"], row["tables"]["features"], *row["messages"])
