"""The number of rounds τ between the waves."""

from netform.base.errors import NetformError
from netform.models.meetings.game.definition import Game
from netform.models.meetings.settings import MAX_ROUNDS, Meetings, RoundsPrior

_WIDTH_OF_THE_DEFAULT_PRIOR = 4  # its maximum over its minimum; a rule of thumb


def allowed_rounds(settings: Meetings, game: Game) -> range:
    """The values on which the prior of τ is uniform. If τ is given or estimated beforehand, there is one."""
    fewest = most_changed_links(game)
    if isinstance(settings.rounds, RoundsPrior):
        low = max(settings.rounds.minimum, fewest)
        high = settings.rounds.maximum or min(_WIDTH_OF_THE_DEFAULT_PRIOR * low, MAX_ROUNDS)
    elif settings.rounds == "estimate":
        low = high = fewest
    else:
        low = high = settings.rounds
    if high < max(low, fewest):
        raise NetformError(
            f"one network has {fewest:,} changed links, and a round changes at most one. Allow that many `rounds`."
        )
    return range(low, high + 1)


def most_changed_links(game: Game) -> int:
    """In any group, and at least 1. It is the estimate of τ in Alvarez et al. (2020, equation 4), and a lower bound."""
    return max(int(game.changes().max()), 1)


def networks_with_fewer_pairs(game: Game, rounds: int) -> int:
    """How many break the bound τ ≤ N(N − 1), which is the paper's Assumption 3.2."""
    sizes = game.groups.sizes
    return int((sizes * (sizes - 1) < rounds).sum())
