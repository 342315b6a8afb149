"""The four forecasters for short records, on complete data and without their guards. Each workload gives its units and its work."""

import numpy as np
from scipy import sparse, special

rng = np.random.default_rng(1)
DAYS = 4 * 365


def posterior_mode(terms, design, prior_mean, prior_sd, split, y):
    """Newton's method from the prior mean. `terms` gives each pair's loss, two slopes and three curvatures."""
    precision = 1 / np.square(prior_sd)
    location, scale = design[:, :split], design[:, split:]
    best, trial, least, step = prior_mean, prior_mean, np.inf, 0
    for _ in range(150):
        loss, by_location, by_scale, ll, ls, ss = terms(y, location @ trial[:split], scale @ trial[split:])
        total = loss.sum() + 0.5 * precision @ np.square(trial - prior_mean)
        if total <= least:
            best, least = trial, total
            gradient = np.concatenate([location.T @ by_location, scale.T @ by_scale]) + precision * (best - prior_mean)
            hessian = np.diag(precision)
            hessian[:split, :split] += location.T @ (ll[:, None] * location)
            hessian[split:, split:] += scale.T @ (ss[:, None] * scale)
            hessian[:split, split:] = location.T @ (ls[:, None] * scale)
            hessian[split:, :split] = hessian[:split, split:].T
            step = np.linalg.solve(hessian, gradient)
            if gradient @ step < 1e-8:
                break
        else:
            step = step / 2
        trial = best - step
    return best


def normal_terms(y, location, log_scale):
    inverse = np.exp(-log_scale)
    z = (y - location) * inverse
    return log_scale + 0.5 * z**2, -z * inverse, 1 - z**2, inverse**2, np.zeros_like(z), np.full_like(z, 2)


def censored_terms(y, location, log_scale):
    inverse, wet = np.exp(-log_scale), (y > 0) * 1.0
    z = (y - location) * inverse
    cdf, softplus = special.expit(z), np.logaddexp(0, -z)
    first, second = (1 + wet) * cdf - 1, (1 + wet) * cdf * (1 - cdf)
    loss = softplus + wet * (log_scale + z + softplus)
    return loss, -first * inverse, wet - first * z, second * inverse**2, second * z * inverse, second * z**2 + 0.5 * wet


def daily(floor):
    """The ensemble's mean and spread, the observations, the harmonics, and each year's training days."""
    day = np.arange(DAYS)
    signal = rng.normal(size=DAYS) + np.cos(2 * np.pi * day / 365)
    mean, y = (np.maximum(floor, share * signal + 0.5 * rng.normal(size=DAYS)) for share in (0.8, 1))
    turn = 2 * np.pi * day / 365.2425
    waves = np.column_stack([np.cos(turn), np.sin(turn), np.cos(2 * turn) / 2, np.sin(2 * turn) / 2])
    return mean, rng.uniform(0.3, 0.7, DAYS), y, waves, [day // 365 != year for year in range(4)]


def seasonal_emos():
    mean, spread, y, waves, folds = daily(-np.inf)
    prior_mean = np.array([0, 0, 0.5] + [0] * 8 + [0, 0.2] + [0] * 4)
    prior_sd = np.array([10, 10, 0.3] + [0.3] * 4 + [0.1] * 4 + [10, 0.2] + [0.1] * 4)

    def forecast(train):
        x = (mean - mean[train].mean()) / mean[train].std()
        line = y[train].mean() + x * np.mean(x[train] * y[train])
        unit = np.std(y[train] - line[train])
        guess, s, one = (mean - line) / unit, np.log(spread / spread[train].mean() + 0.1), np.ones(DAYS)
        design = np.column_stack([one, x, guess - guess[train].mean(), waves, x[:, None] * waves, one, s - s[train].mean(), waves])
        theta = posterior_mode(normal_terms, design[train], prior_mean, prior_sd, 11, ((y - line) / unit)[train])
        return line[~train] + unit * design[~train, :11] @ theta[:11], unit * np.exp(design[~train, 11:] @ theta[11:])

    return 1, lambda: [forecast(train) for train in folds]


def censored():
    mean, spread, root, waves, folds = daily(0)
    prior_mean = np.array([0.5, 1, 0] + [0] * 4 + [-1.2, 0.3] + [0] * 4)
    prior_sd = np.array([1, 0.3, 0.3] + [0.07] * 4 + [0.5, 0.2] + [0.07] * 4)

    def forecast(train):
        amounts = np.square(root[train])
        unit = np.sqrt(amounts.mean())
        trace = np.sqrt(min(0.99 * amounts[amounts > 0].min(), 0.05 * amounts[amounts > 0].mean()))
        size = max(np.sqrt(np.square(mean[train]).mean()), unit / 2)
        anomaly, s, one = mean - mean[train].mean(), np.log(spread / size + 0.05), np.ones(DAYS)
        design = np.column_stack([one, anomaly / size, anomaly / unit - anomaly / size, waves, one, s - s[train].mean(), waves])
        theta = posterior_mode(censored_terms, design[train], prior_mean, prior_sd, 7, np.maximum(root[train] - trace, 0) / unit)
        return unit * design[~train, :7] @ theta[:7], unit * np.exp(design[~train, 7:] @ theta[7:])

    return 1, lambda: [forecast(train) for train in folds]


def shrinkage(cells=64, starts=50, leads=10):
    y = rng.normal(size=(cells, leads, starts))
    raw, start, lead = 0.5 * y + rng.normal(size=y.shape), np.arange(starts), np.arange(leads)[:, None]
    penalties = leads / np.logspace(-3, 3, 13)[:, None, None]

    def forecast(target):
        train = (start + lead < target) | (start >= target + leads)
        pairs = train.sum(-1, keepdims=True)

        def total(values):
            return np.sum(values * train, -1, keepdims=True)

        def scaled(values):
            values = values - total(values) / pairs
            return values / np.sqrt(total(values**2).sum(-2, keepdims=True) / pairs.sum())

        x, t = scaled(raw), scaled(np.broadcast_to(start, train.shape))
        t = np.clip(t, (t * train).min(-1, keepdims=True), (t * train).max(-1, keepdims=True))
        rest = x - t * total(x * t) / total(t * t)
        terms = np.stack([t + 0 * x, x, x * t - total(x * t) / pairs, rest / np.sqrt(total(rest**2) / (pairs - 2))], -1)
        terms = np.concatenate([terms, terms * (lead / (leads - 1) - 0.5)[..., None]], -1)
        bias = total(y - raw) / pairs
        rows, errors = terms[:, train], (y - raw - bias)[:, train]
        values, vectors = np.linalg.eigh(rows.swapaxes(1, 2) @ rows)
        z = np.einsum("cjk,cj->ck", vectors, np.einsum("cpj,cp->cj", rows, errors))
        freedom = pairs.sum() - leads
        misfit = np.square(errors).sum(-1) - (z**2 / (values + penalties)).sum(-1)
        weights = special.softmax(-0.5 * (np.log1p(values / penalties).sum(-1) + freedom / leads * np.log(misfit)), 0)
        gain = (weights[..., None] / (values + penalties)).sum(0)
        correction = np.einsum("clsj,cj->cls", terms, np.einsum("cjk,ck->cj", vectors, gain * z))
        squares = total(np.square(y - raw - bias - correction))[..., 0]
        leverage = 1 / pairs[:, 0] + leads * np.einsum("clk,ck->cl", np.square(terms[:, :, target] @ vectors), gain)
        variance = (squares + 2 * squares.sum(-1, keepdims=True) / freedom) / (pairs[:, 0] + 1)
        return (raw + bias + correction)[..., target], np.sqrt(variance * (1 + leverage))

    return cells, lambda: [forecast(target) for target in range(starts)]


def calibrated(side=30, years=30):
    y = rng.normal(size=(side * side, years))
    means = 0.3 * y + rng.normal(size=(4, *y.shape))
    lat, lon = np.divmod(np.arange(side * side), side)
    apart = np.maximum(np.abs(np.subtract.outer(lat, lat)), np.abs(np.subtract.outer(lon, lon)))
    boxes = [(apart <= degrees) * np.cos(np.radians(lat)) for degrees in (2, 5)]
    smooth, pool = (sparse.csr_matrix(box / box.sum(1, keepdims=True)) for box in boxes)

    def forecast(target):
        train = np.delete(np.arange(years), [target, (target + 7) % years, (target + 19) % years])

        def standard(values):
            return (values - values[..., train].mean(-1, keepdims=True)) / values[..., train].std(-1, keepdims=True)

        x = standard(smooth @ standard(standard(means).mean(0)))
        ranks = (y[:, train, None] > y[:, None, train]).sum(-1) + 0.5 * (y[:, train, None] == y[:, None, train]).sum(-1)
        z = special.ndtri(ranks / len(train))
        z = (z - z.mean(-1, keepdims=True)) / z.std(-1, keepdims=True)
        p, q = pool @ (x[:, train] * z), pool @ np.square(x[:, train])
        r = p.mean(-1)
        v = np.square(p - r[:, None] * q).mean(-1) / (len(train) - 2)
        kappa = 0.16 / (0.16 + v)
        beta = np.maximum(0, kappa * r)
        sd = np.sqrt(np.maximum(0.02, 1 - 2 * beta * r + beta**2 + kappa * v * x[:, target] ** 2))
        return [special.ndtr((special.ndtri(1 / 3) + sign * beta * x[:, target]) / sd) for sign in (-1, 1)]

    return side * side, lambda: [forecast(target) for target in range(years)]


WORKLOADS = {"seasonal-emos": seasonal_emos, "censored": censored, "shrinkage": shrinkage, "calibrated": calibrated}
