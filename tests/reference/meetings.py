from itertools import permutations, product

import numpy as np
from scipy.special import expit


def utility(g, i, direct, mutual, indirect, popularity):
    total = 0.0
    for k in range(len(g)):
        others = [l for l in range(len(g)) if l not in (i, k)]
        through = sum(g[k, l] * indirect[i, l] + g[l, i] * popularity[k, l] for l in others)
        total = total + g[i, k] * (direct[i, k] + g[k, i] * mutual[i, k] + through)
    return total


def networks(size):
    """Every network, in the order of the numbers whose bits are its links, row by row."""
    for bits in product((0, 1), repeat=size * (size - 1)):
        g = np.zeros((size, size), int)
        g[~np.eye(size, dtype=bool)] = bits[::-1]
        yield g


def transition_matrix(size, unlinked, linked, *utilities):
    """Each argument is a matrix of indices [i, j, ...]; further axes are carried through."""
    every, pairs = list(networks(size)), list(permutations(range(size), 2))
    matrix = np.zeros((len(every), len(every), *unlinked.shape[2:]))
    for state, g in enumerate(every):
        rates = np.exp([(linked if g[pair] else unlinked)[pair] for pair in pairs])
        for bit, (i, _) in enumerate(pairs):
            on, off = state | 1 << bit, state & ~(1 << bit)
            chance = expit(utility(every[on], i, *utilities) - utility(every[off], i, *utilities))
            matrix[state, on] += rates[bit] / rates.sum(axis=0) * chance
            matrix[state, off] += rates[bit] / rates.sum(axis=0) * (1 - chance)
    return matrix


def potential(g, direct, mutual, indirect):
    return (g * direct).sum() + (g * g.T * mutual).sum() / 2 + (g @ g * indirect * (1 - np.eye(len(g)))).sum()
