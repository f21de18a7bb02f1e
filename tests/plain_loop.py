"""The methods as plain loops over Python floats, written from the formulas in docs/method.md.

Independent truth for the engine, and the baseline for the benchmarks. Each function yields the
interval after every draw. Sums over the unaudited items are taken afresh each time.
"""

from math import ceil, log, log2, sqrt
from statistics import NormalDist
from types import SimpleNamespace

NEARLY_ALL = 1 - 1e-10


def draws(population, order, weights):
    """For each draw: π, f and S of the item, r = π/q of every unaudited item, and L before it."""
    total = sum(population.amounts.tolist())
    pi = [amount / total for amount in population.amounts.tolist()]
    f, weights = population.fractions.tolist(), list(map(float, weights))
    scores = [0.0] * len(pi) if population.scores is None else population.scores.tolist()
    unaudited, found = set(range(len(pi))), 0.0
    for item in map(int, order):
        mass = sum(weights[i] for i in unaudited)
        ratio = {i: pi[i] * mass / weights[i] for i in unaudited}
        remaining = sum(pi[i] for i in unaudited)
        yield SimpleNamespace(
            item=item,
            pi=pi,
            scores=scores,
            ratio=ratio,
            z=f[item] * ratio[item],
            found=found,
            remaining=remaining,
            least=found + pi[item] * f[item],
            most=found + pi[item] * f[item] + remaining - pi[item],
        )
        unaudited.remove(item)
        found += pi[item] * f[item]


def intersected(steps):
    lower, upper = 0.0, 1.0
    for draw, low, high in steps:
        lower, upper = max(lower, low, draw.least), min(upper, high, draw.most)
        yield lower, upper


def paper(population, order, weights, delta, control_variates=False):
    points = [k / 99 for k in range(100)]
    wealth, sums, squares, cross, u_squares = [1.0] * 100, [0.0] * 100, [0.0] * 100, [1.0] * 100, 2

    def steps():
        nonlocal u_squares
        for draw in draws(population, order, weights):
            z_max, controls, u = max(draw.ratio.values()), [0.0], 0.0
            if control_variates:
                mean = sum(draw.pi[i] / r * draw.scores[i] for i, r in draw.ratio.items())
                controls = [draw.scores[i] - mean for i in draw.ratio]
                controls, u = [min(controls), max(controls)], draw.scores[draw.item] - mean
            for k, m in enumerate(points):
                mu, beta = m - draw.found, max(-0.8, min(0.8, cross[k] / u_squares))
                worst = -mu - max(beta * c for c in controls)
                best = z_max - mu - min(beta * c for c in controls)
                bet = max(-2, min(2, sums[k] / squares[k])) if squares[k] else 0.0
                if worst < 0:
                    bet = min(bet, NEARLY_ALL / -worst)
                if best > 0:
                    bet = max(bet, -NEARLY_ALL / best)
                payoff = draw.z - mu - beta * u
                wealth[k] *= 1 + bet * payoff
                sums[k], squares[k] = sums[k] + payoff, squares[k] + payoff**2
                cross[k] += (draw.z - mu) * u
            u_squares += u * u
            alive = [m for m, w in zip(points, wealth) if w < 1 / delta] or [0.0, 1.0]
            yield draw, alive[0], alive[-1]

    return intersected(steps())


def closed_form(population, order, weights, delta, bound):
    goal = log(2 / delta)

    def lower_bounds(mirror):
        bets = evidence = total = squares = 0.0
        for t, draw in enumerate(draws(population, order, weights), 1):
            z, found = draw.z, draw.found
            if mirror:
                z, found = draw.ratio[draw.item] - z, 1 - draw.remaining - found
            if bound == "hoeffding":
                c = max(draw.ratio.values())
                bet = min(sqrt(8 * goal / (c * c * t * log(t + 1))), 1 / (2 * c))
                penalty = (bet * c) ** 2 / 8
            else:
                c, v = (total / (t - 1), squares / (t - 1)) if t > 1 else (0.5, 1.0)
                bet = min(sqrt(8 * goal / (v * t * log(t + 1))), 1 / (2 * c))
                penalty = (z - c) ** 2 * (-log(1 - c * bet) - c * bet) / c**2
                total, squares = total + z, squares + (z - c) ** 2
            bets, evidence = bets + bet, evidence + bet * (found + z) - penalty
            yield (evidence - goal) / bets

    steps = zip(draws(population, order, weights), lower_bounds(False), lower_bounds(True))
    return intersected((draw, low, 1 - mirrored) for draw, low, mirrored in steps)


def default(population, order, weights, delta, epsilon=None, materiality=None):
    """`Method()`: the deadline bet on cells, with control variates if there are scores."""
    goal, target = -log(delta), epsilon or materiality
    size = target * 2.0 ** ceil(-log2(256 * target))
    cells = dict.fromkeys(range(256), 0.0)  # log wealth, for the cell (k size, (k + 1) size]
    lower, upper, drop, rise = 0.0, 1.0, 0.0, 0.0
    w = sy = su = syy = suu = syu = 0.0  # sums weighted by 1/R², of y = L + Z and of u
    for t, draw in enumerate(draws(population, order, weights)):
        controls = {i: draw.scores[i] * r for i, r in draw.ratio.items()}
        centre = sum(draw.pi[i] * draw.scores[i] for i in controls)
        least, most, scale = min(controls.values()), max(controls.values()), draw.remaining
        beta = mean = variance = 0.0
        if t:
            yy, uu, yu = syy - sy * sy / w, suu - su * su / w, syu - sy * su / w
            cost = 0.05 * target * (most - least) * w
            beta = (max(yu - cost, 0) + min(yu + cost, 0)) / (
                uu + 0.1 * ((most - least) / scale) ** 2 + 1e-6
            )
            mean = (sy - beta * su) / w
            variance = max(yy - 2 * beta * yu + beta**2 * uu, 0) * scale**2 / t
        blend = min(max(beta, 0), 1)
        excess = [(blend - beta) * least, (blend - beta) * most]
        base = draw.found + beta * centre
        low = base - blend * most + min(excess)
        high = base + (1 - blend) * max(draw.ratio.values()) + max(excess)
        high += blend * max(r - controls[i] for i, r in draw.ratio.items())
        done = upper - lower <= epsilon if epsilon else not lower <= materiality < upper
        lower, upper = max(lower, low), min(upper, high)
        cells = {k: x for k, x in cells.items() if (k + 1) * size >= lower and k * size <= upper}
        while max(cells) - min(cells) < 128 and size > 1e-12:
            cells, size = {2 * k + half: x for k, x in cells.items() for half in (0, 1)}, size / 2
        y, u = draw.found + draw.z, controls[draw.item] - centre
        estimate, span = y - beta * u, high - low
        now = SimpleNamespace(
            t=t, low=low, high=high, mean=min(max(mean, low), high), variance=variance, done=done
        )
        now.worth, now.drop, now.rise = w * scale**2, drop * span, rise * span
        for k in cells if t else ():
            a, b = k * size, (k + 1) * size
            bet = deadline(now, a, b, goal - cells[k], delta, epsilon, materiality)
            cells[k] += log(1 + bet * (estimate - (b if bet > 0 else a)))
        if t:
            drop, rise = max(drop, (mean - estimate) / span), max(rise, (estimate - mean) / span)
        p = scale**-2
        w, sy, su = w + p, sy + p * y, su + p * u
        syy, suu, syu = syy + p * y * y, suu + p * u * u, syu + p * y * u
        cells = {k: x for k, x in cells.items() if x < goal}
        if not cells:
            return
        lower = max(lower, min(cells) * size, draw.least)
        lower += 1e-16 * (lower == materiality)
        upper = min(upper, (max(cells) + 1) * size, draw.most)
        if lower > upper + 1e-12:
            return
        yield lower, upper


def deadline(now, a, b, need, delta, epsilon, materiality):
    gap = now.mean - (a + b) / 2
    below, above, distance = now.mean - now.low, now.high - now.mean, abs(gap)
    up = gap > 0 if epsilon or now.done else (a + b) / 2 < materiality
    room = max(b - now.low if up else now.high - a, 1e-30)
    ruin = (below if gap > 0 else above) + 1e-30
    careful = distance / (distance + now.variance / ruin + ruin / now.t)
    worst = now.drop if up else now.rise
    if now.done:
        stake = careful
    elif epsilon:
        variance = now.variance + 0.03 * below * above / now.t + 1e-30
        normal = (2 * NormalDist().inv_cdf(1 - delta / 2) / epsilon) ** 2
        due = 1.3 * normal * (now.variance + 0.2 * max(below, above) ** 2 / now.t)
        left = max(due - now.worth, 0.05 * due, 0.1 * (now.worth - due))
        bet = sqrt(2 * min(need, -2 * log(delta)) / (variance * left))
        bet *= min(1, distance * now.worth * epsilon / variance)
        stake = min(room * bet / (1 + bet * worst), 1.05 * epsilon / (distance + 1e-30))
        stake = max(stake, careful / 3)
    else:
        lead = gap if up else -gap
        unseen = max(b - now.low, 1e-30) * max(now.high - a, 1e-30)
        variance = (now.t * now.variance + unseen) / (now.t + 1)
        bet = 1.5 * (lead + sqrt(lead**2 + 2 * variance / now.worth)) / 2 / variance
        stake = room * bet / (1 + bet * worst)
    return min(stake, 0.98) / (room if up else -room)
