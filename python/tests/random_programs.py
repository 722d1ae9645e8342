"""Random convex programs, which one seed builds alike in CVXPY and in Vexity."""

import math

import numpy as np

MOST_ENTRIES = 60


class Builder:
    """Builds with the package `cp`. `trail` gets each expression on the way."""

    def __init__(self, cp, seed):
        self.cp, self.rng, self.trail = cp, np.random.default_rng(seed), []
        self.variables = [cp.Variable(self.shape()) for _ in range(2)]
        self.start = [self.rng.normal(size=x.shape) for x in self.variables]
        for x, value in zip(self.variables, self.start, strict=True):
            x.value = value

    def pick(self, options):
        return options[self.rng.integers(len(options))]

    def shape(self):
        return tuple(int(n) for n in self.rng.integers(1, 4, size=self.pick([0, 1, 2, 2, 3, 3, 4])))

    def data(self, shape):
        value = self.rng.normal(size=shape)
        return self.cp.Parameter(shape, value=value) if self.rng.random() < 0.2 else value

    def partner_shape(self, x):
        """One that broadcasts with that of x."""
        shape = [self.pick([n, n, 1]) if n > 1 else self.pick([1, 2]) for n in x.shape]
        partner = self.pick([tuple(shape), tuple(shape[1:]), (2, *shape)])
        # Where one side has a single entry and more dimensions, CVXPY's shape and that of its value disagree.
        small, large = sorted([x.shape, partner], key=math.prod)
        return x.shape if math.prod(small) == 1 and len(small) > len(large) else partner

    def axis(self, x):
        return int(self.rng.integers(-x.ndim, x.ndim))

    def axes(self, x):
        some = tuple(int(k) for k in sorted(self.rng.permutation(x.ndim)[: self.rng.integers(1, x.ndim + 1)]))
        return {"axis": self.pick([None, self.axis(x), self.axis(x), some]), "keepdims": bool(self.rng.integers(2))}

    def key(self, x):
        def part(n):
            first = int(self.rng.integers(n))
            return self.pick([first, first - n, slice(None), slice(first, None), slice(None, None, -1), slice(0, n, 2)])

        parts = [part(n) for n in x.shape]
        at = int(self.rng.integers(x.ndim))
        mask = self.rng.random(x.shape) < 0.5
        mask.flat[0] = True
        chosen = self.rng.integers(x.shape[at], size=self.pick([(3,), (2, 2)]))
        return self.pick(
            [
                tuple(parts),
                tuple(parts[: at + 1]),
                (..., parts[-1]),
                (*parts[:at], None, *parts[at:]),
                (*parts[:at], chosen, *parts[at + 1 :]),
                tuple(self.rng.integers(n, size=2) for n in x.shape),
                mask,
            ]
        )

    def affine_step(self, x):
        cp, order = self.cp, self.pick("CF")
        steps = [
            lambda: x + self.data(self.partner_shape(x)),
            lambda: self.data(self.partner_shape(x)) - x,
            lambda: cp.multiply(self.data(self.partner_shape(x)), x),
            lambda: x / (1 + self.rng.random(self.partner_shape(x))),
            lambda: x + cp.sum(self.pick(self.variables)),
            lambda: cp.reshape(x, (*x.shape[::-1], 1), order=order),
            lambda: cp.stack([x, self.data(x.shape)], axis=int(self.rng.integers(x.ndim + 1))),
            lambda: cp.broadcast_to(x, (2, *x.shape)),
        ]
        if x.ndim > 0:
            steps += [
                *[lambda: x[self.key(x)]] * 4,
                lambda: cp.sum(x, **self.axes(x)),
                lambda: cp.mean(x, **self.axes(x)),
                lambda: cp.cumsum(x, axis=self.axis(x) % x.ndim),
                lambda: cp.transpose(x, [int(k) for k in self.rng.permutation(x.ndim)]),
                lambda: cp.swapaxes(x, self.axis(x), self.axis(x)),
                lambda: cp.concatenate([x, 2 * x], axis=self.axis(x) % x.ndim),
                lambda: self.pick([cp.hstack, cp.vstack])([self.data(x.shape), x]),
                lambda: x.flatten(order=order),
                lambda: (
                    x
                    @ self.rng.normal(size=self.pick([x.shape[-1:], (x.shape[-1], 2), (*x.shape[:-2], x.shape[-1], 2)]))
                ),
                lambda: self.rng.normal(size=(2, x.shape[max(x.ndim - 2, 0)])) @ x,
            ]
        return self.pick(steps)()

    def affine(self):
        x = self.pick(self.variables)
        for _ in range(self.rng.integers(1, 5)):
            if x.size <= MOST_ENTRIES and x.ndim < 5:
                x = self.affine_step(x)
                self.trail.append(x)
        return x

    def convex(self):
        cp, x = self.cp, self.affine()
        steps = [
            lambda: cp.square(x),
            lambda: cp.abs(x),
            lambda: cp.exp(x / 4),
            lambda: cp.huber(x, 0.5),
            lambda: cp.maximum(x, self.rng.normal(size=self.partner_shape(x))),
            lambda: -cp.minimum(x, 1),
        ]
        if x.ndim > 0:
            steps += [
                lambda: cp.max(x, **self.axes(x)),
                lambda: -cp.min(x, **self.axes(x)),
                lambda: cp.sum_squares(x, **self.axes(x)),
                lambda: cp.log_sum_exp(x, **self.axes(x)),
                lambda: cp.norm(x, self.pick([1, 2, "inf"]), axis=self.axis(x) % x.ndim),
            ]
        result = self.pick(steps)()
        self.trail += [result, -result, cp.pos(result), cp.exp(-cp.abs(x)) + cp.sum(result)]
        return result

    def problem(self):
        """The start is strictly feasible, and the objective strongly convex, so the solution is unique."""
        cp = self.cp
        targets = [value + self.rng.normal(size=value.shape) for value in self.start]
        cost = sum(cp.sum_squares(x - target) for x, target in zip(self.variables, targets, strict=True))
        term, limited, floor, tied = self.convex(), self.convex(), self.affine(), self.affine()
        weights = self.rng.normal(size=tied.shape)
        tie = cp.sum(cp.multiply(weights, tied))
        level = self.pick([np.asarray, cp.Constant, lambda value: cp.Parameter(value=value)])(float(tie.value))
        constraints = [
            limited <= np.asarray(limited.value) + 0.1 + self.rng.random(limited.shape),
            floor
            >= np.asarray(floor.value)
            - 0.1
            - self.rng.random(np.broadcast_shapes(floor.shape, self.partner_shape(floor))),
            self.pick([lambda: tie == level, lambda: level == tie, lambda: 2 * tie == tie + level])(),
        ]
        cost += cp.sum(term) / math.sqrt(term.size)
        return cp.Problem(cp.Minimize(cost) if self.rng.random() < 0.5 else cp.Maximize(-cost), constraints)
