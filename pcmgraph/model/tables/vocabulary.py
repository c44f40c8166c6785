"""The words that the headings and cells of a table are recognised by.

Every list of words is here, so that files, DataFrames and graphs understand the same ones, and so
that a new spelling is added in one place. The sections are sides, roles, outcomes, totals, people,
and the parts of a survey.

Unless its description says otherwise, a pattern is a regular expression that must match the whole
of `word_of(text)`. So ``wins?`` stands for "Wins", "win" and "# wins" alike.
"""

import re

from pcmgraph.model.labels import key_of


def word_of(text: str) -> str:
    """Text without its case, spaces and punctuation: "Home_Team" becomes "hometeam"."""
    return re.sub(r"[\W_]", "", key_of(text))


# Sides: how the two items of a row are told apart.

SIDES = (
    ("a", "b"),
    ("left", "right"),
    ("home", "away"),
    ("home", "visitor"),
    ("white", "black"),
    ("first", "second"),
    ("1", "2"),
    ("i", "j"),
    ("from", "to"),
    ("source", "target"),
    ("row", "col"),
    ("row", "column"),
    ("x", "y"),
)
"""The words that mark the two columns of a role, as in "home_team" and "away_team"."""

SIDE_ANSWERS = (("first", "second"), ("left", "right"), ("a", "b"), ("1", "2"), ("l", "r"))
"""The words by which a cell picks the first item or the second, under any headings."""


# Roles: what a column of a list holds.

_ITEM = "item|player|team|teamname|model|criterion|criteria|option|alternative|name"
_CONTESTANT = (
    "team|player|model|item|fighter|candidate|competitor|contestant|image|img|stimulus|system"
)

PAIRED_ROLES = {
    ("a", "b"): (
        "",
        _ITEM,
        f"{_CONTESTANT}|({_CONTESTANT}|p)name|neutral",
        f"({_CONTESTANT}|p)?id",
    ),
    ("wins_a", "wins_b"): ("wins?", f"({_CONTESTANT}|p)wins"),
    ("won_a", "won_b"): ("won|winner|winner(model|team|player)",),
    ("score_a", "score_b"): (f"({_CONTESTANT}|p)?(scores?|goals?|points|pts|runs)",),
}
"""The roles that have a column for each side, and their patterns from the surest to the least sure.

A heading is such a pattern with one of the `SIDES` before, after or inside it: "wins_a",
"HomeGoals", "player1_name".
"""

PAIRED_ROLES_WITHOUT_SIDES = {
    ("a", "b"): ("team|player|item", "opponent"),
    ("wins_a", "wins_b"): ("wins|won", "losses|lost"),
}
"""The patterns for the first and the second column of a role, where the headings name no sides."""

SINGLE_ROLES = {
    "ratio": ("ratio", "value|judge?ment|times|aij|intensity"),
    "preferred": ("prefer(red|s)?(side|item|option)?|(more)?important|direction|favou?red|which",),
    "rate": ("win(ning)?(rate|share|pct|percent(age)?|prob(ability)?)",),
    "winner": (
        f"(winner|winning)({_ITEM})?",
        "winnerid|wteam(id)?|victor|dominant",
        "(candidate)?chosen|choice|selected|better",
    ),
    "loser": (
        f"(loser|losing)({_ITEM})?",
        "loserid|lteam(id)?|subordinate|(candidate)?notchosen|rejected|worse",
    ),
    "result": ("result|outcome", "ftr?"),  # FTR is football's "full-time result"
    "count": (
        "(win)?counts?|n|(n|num|numberof|total)?(wins|times)|freq(uency)?|occurrences",
        "(games|matches|times)won",
    ),
    "ties": ("ties?|draws?|drawn",),
    "draw": ("(is|winner)?(tied?|drawn?)",),
}
"""The roles that have one column, and their patterns from the surest to the least sure."""

AMOUNT_HEADING = "weight|value|strength|importance|scale|degree|magnitude|(by)?howmuch|by"
"""Heads a number without saying what the number measures."""

EDGE_AMOUNTS = "weight", "value", "label", "strength"
"""The edge attributes in which graph programs keep a number, whatever the number measures."""

TALLY_HEADING = "num(ber)?|total|(n|num|numberof|total)?(games|matches|votes|fights|interactions)"
"""May head a number of matches."""

VERDICT_HEADING = "preference|label|response|answer|vote|decision|pick|selection|side"
"""May head the side that won."""

NO_RATIO_HEADING = (
    r"(.*(year|date|season|round|week|month|score|goals?|points?|margin|diff(erence)?|rank|count"
    r"|votes?|games?|matches|wins?|won|los(t|ses|s)|prob(ability)?|rate|share|pct|percent(age)?)s?"
    r"|(match|game|row)?(id|no|number)|day|time(stamp)?|age|index|sets?|pts|p|distance|duration"
    r"|(judge|worker|subject|rater|person|participant|user|expert|respondent|trial|group)(id)?)"
)
"""Heads numbers that are not ratios."""

MEASURE_HEADING = "(opp(onent)?|my|own)?(rating|elo|rank(ing)?|seed|age|price|odds)(a|b|1|2)?"
"""Heads a number that describes an item, and so does not name one."""

CRITERION_HEADING = "criteri(on|a)(name)?|item|factor|attribute|indicator"
"""Heads a column that lists the criteria, one in each row."""

MATRIX_CORNER = r"([ck]riteri|alternati|factor|item|option|label|name|matri)[^\W\d]{0,3}"
"""The top left cell of a matrix with labels. The ending is open, so that other languages fit."""

DIRECT_VALUES = "directvalue", "directvalues", "givenweight", "givenweights"
"""The words that head weights which were typed beside an empty matrix, in place of judgements."""

RESPONDENT_HEADING = (
    "(first|last|sur|your|full)?name|person|respondent|participant|who|e?mail(address)?"
)
"""Heads the people of a survey, and so suggests that a column does not hold the compared items."""

LABEL_KEYS = "criteria", "alternatives", "items", "names", "options", "players", "teams"
"""The keys of a JSON object that list the items, besides "labels"."""


# Outcomes: how a cell says who won.

WIN_WORDS = "1", "w", "win", "won", "true"
HALF_POINT_WORDS = "0.5", "0,5", ".5", "0.50", "1/2", "d", "t", "1/2-1/2", "0.5-0.5"
LOSS_WORDS = "0", "l", "loss", "lost", "lose", "false"
"""A result from the first item's point of view."""

YES_WORDS = "true", "t", "yes", "y", "1"
NO_WORDS = "false", "f", "no", "n", "0", "win", "won"
"""The cells of a column of flags. Under the heading "draw", "win" means no."""

MISSING_MARKS = frozenset(
    ["-", "--", "---", "–", "—", "*", "?", "na", "n/a", "nan", "none", "null", "#n/a", "#div/0!"]
)
"""What people and programs write in a cell that has no value, in lower case."""

_ONLY_A_TIE = r"tie[ds]?|drawn?|no[\W_]*(preference|difference)"
_TIE = re.compile(
    rf"=|[\W_]*({_ONLY_A_TIE}|equal(ly|s)?|same|both|neither)"
    r"(both|bad|good|equal(ly)?|important|importance|preferred)*"  # as in "TieBothBad"
    r"(?![^\W\d_]).*",  # the word ends here, so that "Tierney" is no tie
    re.IGNORECASE | re.DOTALL,
)


def is_tie(text: str) -> bool:
    """Whether an answer says that neither item is ahead: "draw", "=", "Both are equal".

    An item may be called "Same" or "Equal pay", so match the answer against the items first.
    """
    return bool(_TIE.fullmatch(text.strip()))


def is_only_a_tie(text: str) -> bool:
    """Whether text means a tie even in a column whose role is not known: "draw", but not "same"."""
    return bool(re.fullmatch(_ONLY_A_TIE, text.strip(), re.IGNORECASE))


# Totals: the rows and columns that are computed from the others.

_SUMS = "total|sum"
_MEANS = "mean|average|avg"
_TOTAL = re.compile(rf"((grand|row|col(umn)?) )?(({_SUMS})s?|σ):?", re.IGNORECASE)
_STATISTIC = re.compile(
    rf"((group|grand|geo(metric)?|arithmetic)\W?)*(({_SUMS})s?|{_MEANS}|median|mode)\W*"
    r"|sd|std\W?(dev)?|standard deviation",
    re.IGNORECASE,
)
_WORKINGS = re.compile(
    rf"total|\bsum|{_MEANS}|weight|priorit|eigen|vector|product|root|index|normali|lambda|λ|rank"
    r"|consisten|\b(c\.?[ir]|r\.?i|gm|w)\b",
    re.IGNORECASE,
)


def is_total(text: str) -> bool:
    """Whether a heading is one such as "Total" or "Row sum:", which no item would have."""
    return bool(_TOTAL.fullmatch(text))


def is_statistic(text: str) -> bool:
    """Whether a name is one such as "Total" or "Geometric mean", which no person would have."""
    return is_total(text) or bool(_STATISTIC.fullmatch(text))


def mentions_workings(text: str) -> bool:
    """Whether a heading mentions something that is computed from a matrix: "Priority vector".

    An item may be called "Weight" too, so this is evidence only for a line that fits no item.
    """
    return bool(_WORKINGS.search(text))


# People and questions: whose answer a row holds, and to what.

GROUPING_HEADINGS = {
    "person": (
        "(person|participant|respondent|expert|judge|rater|evaluator|assessor|subject|user|worker"
        "|stakeholder|decisionmaker|dm|who)(id|no|number|name|code)?",
        "(your|full)?name|respon(se|d)id|id|pid|uid",
        "e?mail(address)?",
    ),
    "question": ("question|wrt|withrespectto|criterion|parent|node|matrix|context|cluster|group",),
}
"""The roles that divide a table into several PCMs, and their patterns from the surest down."""


# Surveys: the two questions about a pair. These patterns are matched within a heading as it is
# written, in any case, as in "cost vs taste (by how much)".

WHICH_SIDE = (
    r"side|which(?: is more important)?|choice|chosen|prefer(?:red|ence)?|pref|more[ _]important"
    r"|dir(?:ection)?|winner"
)
HOW_MUCH = (
    r"(?:by[ _])?how[ _]?much(?: more(?: important)?)?|amount|intensity|strength|degree|scale|value"
    r"|magnitude|importance|times|score|rating|level"
)
SURELY_HOW_MUCH = r"how (?:much|strong|many times|important)|intensity|1 ?(?:-|–|to) ?9"
"""Unlike "level" or "score", these seldom head any other question of a form."""

COMPARATIVE = r"more[ _]\w+|matters?[ _]m(?:ore|ost)|prefer|better|choose|choice"
"""Shows that a question or an answer compares two things: "Which matters more?"."""

REMARK_HEADING = r".*[\W_](?:comments?|why|remarks?)\W*"
WEIGHT_HEADING = r"(?:w|wt|weight|prio|priority)_.+|.+_(?:w|wt|weight|prio|priority)"
"""The whole heading of a column beside the answers: "a vs b: comments", and the result "w_cost"."""

ABOUT_AN_ITEM = "id|rank|score|rating|comment"
"""Ends a heading such as "cost_rank", which describes one item and is no pair."""

ABOUT_A_RESPONSE = "time|date|duration|text|other|no|type|group|status"
"""Is half of a heading such as "start_time", which is a pair only if other headings confirm it."""


# Surveys: answers in words.

SAATY_PHRASES = {
    **dict.fromkeys(["equal", "same"], 1),
    **dict.fromkeys(["equal moderate", "weak slight"], 2),
    "moderate": 3,
    **dict.fromkeys(["moderate strong", "moderate plus"], 4),
    **dict.fromkeys(["strong", "essential", "essential strong"], 5),
    **dict.fromkeys(["strong very strong", "strong plus"], 6),
    **dict.fromkeys(["very strong", "demonstrated", "very strong demonstrated"], 7),
    **dict.fromkeys(["very strong extreme", "very very strong"], 8),
    **dict.fromkeys(["extreme", "extreme strong", "absolute"], 9),
}
"""Saaty's scale, by the words of degree in an answer without their "-ly".

So "moderate strong" stands for "Moderately to strongly more important". "Weak" and "slight" alone
are not here, because questionnaires use them for both 2 and 3.
"""

DEGREE_WORDS = frozenset(" ".join([*SAATY_PHRASES, "much intermediate"]).split())
"""The words that say how much, whether or not they have a place on Saaty's scale."""

LINKING_WORDS = frozenset(
    [
        *("more", "less", "important", "importance", "prefer", "preferred", "preference", "better"),
        *("favor", "favors", "favored", "favour", "favours", "favoured", "times"),
        *("is", "are", "has", "of", "the", "they", "both", "to", "and", "or", "between"),
    ]
)
"""The other words that may stand in such an answer. None of them can say which item is ahead."""


# The Best-Worst Method. Each pair has the pattern for the best criterion, then that for the worst.

VECTOR_NAMES = (
    "(best|b)(to|2|vs|over)?(the)?(others?|o)(vector)?(bo)?|abj?",
    "(others?|o)(to|2|vs|over)?(the)?(worst|w)(vector)?(ow)?|aj?w",
)
"""The names of the two vectors: "Best to Others", "BO", "a_Bj"."""

BEST_AND_WORST = "best|mostimportant", "worst|leastimportant"
"""The names of the two criteria."""
