#!/usr/bin/env python3
"""Checks a cosidon certificate, of version 1 or 2.

Usage: check.py FILE

Exits 0 if the certificate is true, 1 if it is false, and 2 if it is malformed or past
a limit. It needs Python 3.10, and shares nothing with the Rust checker.

Read it beside docs/construction.md, whose premises have the same numbers. The parts:

  A. What a certificate says.
  B. The check, and a function for each premise.
  C. Counting, and the rate.
  D. Limits. The `admit` functions may decline the work, and decide nothing else.
  E. Reading the file.
"""

from __future__ import annotations

import codecs
import json
import math
import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

# A. What a certificate says

# A word is an integer whose bit j is coordinate j.
Word = int

# For each score, the number of words that have it. No number is 0.
Counts = dict[int, int]

# For each word of one user, its score.
ScoredWords = dict[Word, int]


class Refuted(Exception):
    """The certificate is false."""


class Declined(Exception):
    """The file is malformed, or past a limit."""


@dataclass
class Code:
    """For each user, a list of words that is not empty and has no word twice."""

    dimension: int
    users: list[list[Word]]


@dataclass
class Codewords:
    """A seed that lists its words: one code, or several side by side."""

    dimension: int
    parts: list[Code]


@dataclass
class Distributions:
    """A seed that gives only each user's number of words of each Hamming weight."""

    dimension: int
    users: list[Counts]


@dataclass
class PerWord:
    """What version 2 adds. A word scores its entry here, plus its linear score."""

    code: Code  # The seed.
    word_scores: list[list[int]]
    high_code: list[Word]
    high_word_scores: list[int]


@dataclass
class Window:
    """The scores that a user keeps, both ends included."""

    lo: int
    hi: int


@dataclass
class Certificate:
    base: Codewords | Distributions | Certificate  # A seed, or a parent.
    n: int  # The number of blocks. A block is one word of the base.
    score: list[int]  # Linear, or just a sign if the base lists no words.
    per_word: PerWord | None  # None in version 1.
    glued: int  # The glued user, counted from 0.
    low_max: int  # The greatest score in its low half.
    high_min: int  # The least score in its high half.
    windows: list[Window | None]  # None for the glued user.
    sizes: list[int]
    dimension: int
    rate: str


@dataclass
class Blocks:
    """One block of each user, and of the high code, counted by score."""

    users: list[Counts]
    high: Counts


def seed_of(certificate: Certificate) -> Codewords | Distributions:
    """The seed at the bottom of the chain of parents."""
    if isinstance(certificate.base, Certificate):
        return seed_of(certificate.base)
    return certificate.base


def number_of_users(certificate: Certificate) -> int:
    seed = seed_of(certificate)
    if isinstance(seed, Codewords):
        return len(seed.parts[0].users)
    return len(seed.users)


# B. The check


def check(certificate: Certificate) -> Blocks:
    """Raises unless the certificate is true. Returns the blocks of its code."""
    choices_fit_the_base(certificate)
    if certificate.per_word is None:
        blocks = check_linear_base(certificate)
    else:
        blocks = check_scored_words(certificate, certificate.per_word)
    halves_are_separated(certificate)
    admit_counting(certificate, blocks)
    sizes_are_the_counts(certificate, blocks)
    dimension_is_right(certificate)
    rate_is_right(certificate)
    return blocks


def check_scored_words(certificate: Certificate, per_word: PerWord) -> Blocks:
    """Premises 2 to 4 in version 2, which lists the high code and every score."""
    score = certificate.score
    code = per_word.code
    low_seed = []
    for words, entries in zip(code.users, per_word.word_scores, strict=True):
        low_seed.append(score_words(words, score, entries))
    high_code = score_words(per_word.high_code, score, per_word.high_word_scores)
    high_seed = low_seed.copy()
    high_seed[certificate.glued] = high_code

    admit_scored_words(score, per_word, low_seed + high_seed)
    admit_sums(low_seed, MOST_PER_WORD_SUMS)
    admit_sums(high_seed, MOST_PER_WORD_SUMS)
    seed_is_uniquely_decodable(code)
    high_seed_is_uniquely_decodable(high_seed)
    high_tuples_score_no_more(low_seed, high_seed)

    users: list[Counts] = [Counter(words.values()) for words in low_seed]
    return Blocks(users, high=Counter(high_code.values()))


def check_linear_base(certificate: Certificate) -> Blocks:
    """Premise 2 in version 1, where the complement always meets premises 3 and 4."""
    base = certificate.base
    score = certificate.score
    if isinstance(base, Codewords):
        admit_linear_score(score, base)
        for part in base.parts:
            admit_sums(part.users, MOST_SUMS)
        for part in base.parts:
            seed_is_uniquely_decodable(part)
        users = count_by_linear_score(base, score)
    elif isinstance(base, Distributions):
        # These are taken on trust, and the verdict says so.
        users = [signed(counts, score[0]) for counts in base.users]
    else:
        users = [signed(counts, score[0]) for counts in check_parent(base)]

    # A word and its complement add up to the word that is all ones.
    total = block_score_of_ones(certificate)
    low = users[certificate.glued]
    high = {total - s: count for s, count in low.items()}
    return Blocks(users, high)


def check_parent(parent: Certificate) -> list[Counts]:
    """Checks a parent, and counts the words of its glued code by score."""
    try:
        blocks = check(parent)
    except Refuted as reason:
        raise Refuted(f"in the parent: {reason}") from None
    admit_tables(parent.n, blocks)
    users = []
    for user in range(len(blocks.users)):
        counts = dict(kept_words(parent, blocks, user))
        admit_span(counts)
        users.append({s: count for s, count in counts.items() if count > 0})
    return users


def require(claim: bool, otherwise: str) -> None:
    """Refutes the certificate unless the claim holds."""
    if not claim:
        raise Refuted(otherwise)


def choices_fit_the_base(certificate: Certificate) -> None:
    """1. There is a block, a glued user, a window for each other, and every score."""
    base = certificate.base
    score = certificate.score
    if isinstance(base, Codewords):
        require(len(score) == base.dimension, "the score has the wrong length")
    else:
        require(score in ([1], [-1]), "the score must be [1] or [-1]")

    users = number_of_users(certificate)
    require(certificate.n >= 1, "n is 0")
    require(0 <= certificate.glued < users, "the glued user is not one of the users")
    require(len(certificate.windows) == users, "there is not one window for each user")
    for user, window in enumerate(certificate.windows):
        require(
            (window is None) == (user == certificate.glued),
            "the glued user's window must be null, and no other",
        )

    per_word = certificate.per_word
    if per_word is not None:
        sizes = [len(words) for words in per_word.code.users]
        require(
            [len(entries) for entries in per_word.word_scores] == sizes,
            "the word scores do not match the seed's words",
        )
        require(
            len(per_word.high_word_scores) == len(per_word.high_code),
            "the word scores do not match the high code's words",
        )


def seed_is_uniquely_decodable(code: Code) -> None:
    """2. The seed is uniquely decodable."""
    require(sums_differ(code.users), "the seed is not uniquely decodable")


def high_seed_is_uniquely_decodable(high_seed: list[ScoredWords]) -> None:
    """3. It stays so with the high code in place of the glued user's words."""
    require(
        sums_differ([list(words) for words in high_seed]),
        "the high code is not uniquely decodable with the other users",
    )


def high_tuples_score_no_more(
    low_seed: list[ScoredWords], high_seed: list[ScoredWords]
) -> None:
    """4. On a sum that both seeds have, the high code's tuple scores no more."""
    low_scores = score_of_each_sum(low_seed)
    for shared, high_score in score_of_each_sum(high_seed).items():
        if shared in low_scores and high_score > low_scores[shared]:
            raise Refuted("the premise fails on a shared sum")


def halves_are_separated(certificate: Certificate) -> None:
    """5. The gap between the halves exceeds the total width of the windows."""
    widths = 0
    for user, window in enumerate(certificate.windows, start=1):
        if window is not None:
            require(window.lo <= window.hi, f"the window of user {user} is empty")
            widths += window.hi - window.lo
    gap = certificate.high_min - certificate.low_max
    require(gap > widths, "the separation fails")


def sizes_are_the_counts(certificate: Certificate, blocks: Blocks) -> None:
    """6. Every user keeps a word, and exactly as many as claimed."""
    sizes = certificate.sizes
    require(len(sizes) == len(blocks.users), "there is not one size for each user")
    for user, claimed in enumerate(sizes):
        counted = sum(count for _, count in kept_words(certificate, blocks, user))
        require(counted == claimed, f"the size of user {user + 1} is not as claimed")
        require(counted > 0, f"the size of user {user + 1} is 0")


def dimension_is_right(certificate: Certificate) -> None:
    """7. The dimension is that of n blocks."""
    dimension = certificate.base.dimension * certificate.n
    require(certificate.dimension == dimension, f"the dimension is {dimension}")


def rate_is_right(certificate: Certificate) -> None:
    """8. The rate is the true one, rounded down to as many decimals as it has."""
    whole, decimals = certificate.rate.split(".")
    volume = math.prod(certificate.sizes)
    digits = scaled_log2(volume, len(decimals)) // certificate.dimension
    require(int(whole + decimals) == digits, "the rate is not as claimed")


# C. Counting, and the rate

# The bits to which a rate is first computed. They are doubled until they suffice.
FIRST_PRECISION = 128


def inner_product(word: Word, vector: list[int]) -> int:
    return sum(entry for j, entry in enumerate(vector) if (word >> j) & 1)


def score_words(words: list[Word], score: list[int], own: list[int]) -> ScoredWords:
    """A word scores its inner product with the linear score, plus its own entry."""
    scored = {}
    for word, entry in zip(words, own, strict=True):
        scored[word] = inner_product(word, score) + entry
    return scored


def as_vector(word: Word, users: int) -> int:
    """A word's bits as the digits of one integer, in base T + 1.

    T such integers add up without carries, and so exactly as the vectors do.
    """
    base = users + 1
    return inner_product(word, [base**j for j in range(word.bit_length())])


def sums_differ(users: list[list[Word]]) -> bool:
    """Whether there are as many sums as there are tuples of one word a user."""
    sums = {0}
    for words in users:
        vectors = [as_vector(word, len(users)) for word in words]
        sums = {earlier + vector for earlier in sums for vector in vectors}
    tuples = math.prod(len(words) for words in users)
    return len(sums) == tuples


def score_of_each_sum(users: list[ScoredWords]) -> dict[int, int]:
    """For each sum of a uniquely decodable code, the score of its one tuple."""
    scores = {0: 0}
    for words in users:
        longer = {}
        for word, word_score in words.items():
            vector = as_vector(word, len(users))
            for earlier, earlier_score in scores.items():
                longer[earlier + vector] = earlier_score + word_score
        scores = longer
    return scores


def count_by_linear_score(seed: Codewords, score: list[int]) -> list[Counts]:
    """Each user's words, counted by score. A word joins one from each part."""
    users: list[Counts] = [{0: 1} for _ in seed.parts[0].users]
    start = 0
    for part in seed.parts:
        own_score = score[start : start + part.dimension]
        start += part.dimension
        for user, words in enumerate(part.users):
            own_counts = Counter(inner_product(word, own_score) for word in words)
            users[user] = followed_by(users[user], own_counts)
    return users


def block_score_of_ones(certificate: Certificate) -> int:
    """The linear score of one block that is all ones."""
    base = certificate.base
    score = certificate.score
    if isinstance(base, Codewords):
        return sum(score)
    if isinstance(base, Distributions):
        return score[0] * base.dimension
    return score[0] * base.n * block_score_of_ones(base)


def signed(counts: Counts, sign: int) -> Counts:
    """The same words, with their scores times 1 or -1."""
    return {sign * s: count for s, count in counts.items()}


def followed_by(first: Counts, second: Counts) -> Counts:
    """The counts of a word of the first followed by a word of the second."""
    counts: Counts = Counter()
    for s, first_count in first.items():
        for t, second_count in second.items():
            counts[s + t] += first_count * second_count
    return counts


def kept_words(
    certificate: Certificate, blocks: Blocks, user: int
) -> Iterator[tuple[int, int]]:
    """Yields each score that a user keeps, and the number of its words that have it."""
    n = certificate.n
    window = certificate.windows[user]
    if window is not None:
        for s, count in power(blocks.users[user], n, up_to=window.hi):
            if s >= window.lo:
                yield s, count
        return

    # The low half.
    yield from power(blocks.users[user], n, up_to=certificate.low_max)
    # The high half. Its scores are negated, since a power starts from the least.
    for s, count in power(signed(blocks.high, -1), n, up_to=-certificate.high_min):
        yield -s, count


@dataclass
class Spacing:
    """Some scores, each of which is least + step * i for an i from 0 to degree."""

    least: int
    step: int
    degree: int


def spacing_of(scores: Iterable[int]) -> Spacing:
    """The spacing of these scores that has the greatest step."""
    ordered = sorted(scores)
    least = ordered[0]
    step = math.gcd(*(s - least for s in ordered)) or 1
    return Spacing(least, step, degree=(ordered[-1] - least) // step)


def power(block: Counts, n: int, up_to: int) -> Iterator[tuple[int, int]]:
    """Yields each score of n blocks, in order, and the number of words that have it.

    These are the coefficients c_k of P^n, where P has the block's counts p_i.
    Comparing coefficients in P (P^n)' = n P' P^n gives
    k p_0 c_k = the sum over i >= 1 of (n i - (k - i)) p_i c_(k-i).
    """
    spacing = spacing_of(block)
    p = {(s - spacing.least) // spacing.step: count for s, count in block.items()}
    p_0 = p.pop(0)
    c = {0: p_0**n}
    for k in range(n * spacing.degree + 1):
        s = n * spacing.least + spacing.step * k
        if s > up_to:
            return
        if k > 0:
            total = 0
            for i, p_i in p.items():
                if i <= k:
                    total += (n * i - (k - i)) * p_i * c[k - i]
            c[k] = total // (k * p_0)
        yield s, c[k]
        # No later step looks back this far.
        c.pop(k - spacing.degree, None)


def scaled_log2(volume: int, decimals: int) -> int:
    """The floor of 10^decimals * log2(volume), which is a length in bits, less 1.

    The power volume^(10^decimals) is too long to write down, so it is held between
    low * 2^shift and high * 2^shift. The precision grows until both have one length.
    """
    precision = FIRST_PRECISION
    while True:
        low = high = volume
        shift = 0
        for _ in range(decimals):
            dropped = max(0, low.bit_length() - precision)
            rounded_down = low >> dropped
            rounded_up = -(-high >> dropped)
            low = rounded_down**10
            high = rounded_up**10
            shift = (shift + dropped) * 10
        if low.bit_length() == high.bit_length():
            return shift + low.bit_length() - 1
        precision *= 2


# D. Limits, as in docs/limits.md

MOST_FILE_BYTES = 2**28
MOST_GLUINGS = 16
MOST_USERS = 256
MOST_WORD_BITS = 128
MOST_PARTS_DIMENSION = 4096
MOST_DISTRIBUTIONS_DIMENSION = 2**16
MOST_GLUED_DIMENSION = 2**32
MOST_BLOCKS = 10**6
MOST_SCORE_ENTRY = 10**6
MOST_SCORE_SPAN = 2**22
MOST_PARTS_SCORE_SPAN = 2**14
MOST_SIZE_BITS = 2**23
MOST_WORK = 2e11
MOST_TABLE_BYTES = 2e9
MOST_PER_WORD_SUMS = 2**24
# This one is lower than that of `cosidon check`, since all sums are held at once.
MOST_SUMS = 2**25

# Work is estimated in operations on machine words, as `cosidon check` estimates it.
MACHINE_WORD_BITS = 64
# The products that the division in a step of `power` is worth.
PRODUCTS_OF_A_DIVISION = 4
# The operations that the allocations around one product are worth.
OVERHEAD_OF_A_PRODUCT = 40
# The bytes of a coefficient in a table, apart from its digits.
ENTRY_BYTES = 48


def at_most(what: str, value: float, limit: float) -> None:
    if value > limit:
        raise Declined(f"{what} is past the limit of {limit}")


def admit_sums(users: list[list[Word]] | list[ScoredWords], limit: int) -> None:
    at_most("the number of sums", math.prod(len(words) for words in users), limit)


def admit_entries(entries: list[int]) -> None:
    for entry in entries:
        at_most("an entry of a score", abs(entry), MOST_SCORE_ENTRY)


def admit_span(scores: Iterable[int]) -> None:
    at_most("the span of a user's scores", spacing_of(scores).degree, MOST_SCORE_SPAN)


def admit_linear_score(score: list[int], seed: Codewords) -> None:
    admit_entries(score)
    step = math.gcd(*score) or 1
    span = sum(abs(entry) for entry in score) // step
    limit = MOST_SCORE_SPAN if len(seed.parts) == 1 else MOST_PARTS_SCORE_SPAN
    at_most("the span of the score", span, limit)


def admit_scored_words(
    score: list[int], per_word: PerWord, users: list[ScoredWords]
) -> None:
    for entries in [score, *per_word.word_scores, per_word.high_word_scores]:
        admit_entries(entries)
    for words in users:
        admit_span(words.values())


def admit_counting(certificate: Certificate, blocks: Blocks) -> None:
    """The glued user is charged for the dearer of its halves."""
    n = certificate.n
    work = 0.0
    for block, window in zip(blocks.users, certificate.windows, strict=True):
        if window is None:
            low = admit_power(block, n, certificate.low_max)
            high = admit_power(signed(blocks.high, -1), n, -certificate.high_min)
            work += max(low, high)
        else:
            work += admit_power(block, n, window.hi)
    at_most("the estimated number of word operations", work, MOST_WORK)


def admit_power(block: Counts, n: int, up_to: int) -> float:
    """Returns an estimate of the operations on machine words that `power` takes."""
    bits = math.log2(sum(block.values()))
    at_most("the length of a size in bits", int(n * bits), MOST_SIZE_BITS)

    spacing = spacing_of(block)
    last = min(n * spacing.degree, (up_to - n * spacing.least) // spacing.step)
    coefficients = max(0, last + 1)
    products = coefficients * (len(block) + PRODUCTS_OF_A_DIVISION)

    coefficient_words = n * bits / MACHINE_WORD_BITS
    factor_words = bits // MACHINE_WORD_BITS + 1
    # One pass over the coefficient for each word of the factor, and one to add it.
    return products * (coefficient_words * (factor_words + 1) + OVERHEAD_OF_A_PRODUCT)


def admit_tables(n: int, blocks: Blocks) -> None:
    table_bytes = 0.0
    for block in blocks.users:
        coefficients = n * spacing_of(block).degree + 1
        bits = n * math.log2(sum(block.values()))
        table_bytes += coefficients * (bits / 8 + ENTRY_BYTES)
    at_most("the size of a parent's tables in bytes", table_bytes, MOST_TABLE_BYTES)


# E. Reading the file, as docs/certificates.md describes it

Fields = dict[str, object]

# The bytes by which UTF-16 without a byte-order mark is recognised.
SAMPLE_BYTES = 1024
# The characters of the file that a message quotes.
QUOTED_CHARACTERS = 44
# A decimal digit carries more than so many bits.
BITS_OF_A_DIGIT = 3
# Scores, thresholds and the other small numbers fit so many bits, with any sign.
INTEGER_BITS = 64
# No leading zero, and from 1 to 100 digits on each side of the point.
RATE_PATTERN = r"(0|[1-9][0-9]{0,99})\.[0-9]{1,100}"
# Halves of characters, which JSON can spell and Unicode does not have.
SURROGATE_PATTERN = "[\ud800-\udfff]"


def expect(condition: bool, otherwise: str) -> None:
    """Declines the file as malformed unless the condition holds."""
    if not condition:
        raise Declined(otherwise)


def read_file(path: str) -> Certificate:
    with open(path, "rb") as file:
        data = file.read(MOST_FILE_BYTES + 1)
    at_most("the file's size in bytes", len(data), MOST_FILE_BYTES)
    # Editors leave byte-order marks, end-of-file marks and page breaks.
    text = decode(data).lstrip("\ufeff").rstrip("\x1a")
    text = text.replace("\v", "\n").replace("\f", "\n")
    # An integer may be written as a string, so all are read as strings. An object is
    # read as a tuple of its members, so that none can hide another of the same name.
    value = json.loads(
        text, parse_int=str, object_pairs_hook=tuple, parse_constant=refuse_constant
    )
    certificate = read_certificate(value, depth=1)
    refuse_zeros(certificate)
    return certificate


def decode(data: bytes) -> str:
    """Decodes UTF-16, UTF-8 or Windows-1252."""
    encoding = utf16_encoding(data)
    if encoding is not None:
        return data.decode(encoding)
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return decode_windows_1252(data)


def utf16_encoding(data: bytes) -> str | None:
    """Recognises UTF-16 by its byte-order mark, or by a zero in most characters."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if data.startswith(codecs.BOM_UTF8):
        return None
    sample = data[:SAMPLE_BYTES]
    # A character has two bytes.
    characters = list(zip(sample[0::2], sample[1::2], strict=False))
    half = len(characters) // 2
    if sum(first != 0 and second == 0 for first, second in characters) > half:
        return "utf-16-le"
    if sum(first == 0 and second != 0 for first, second in characters) > half:
        return "utf-16-be"
    return None


def decode_windows_1252(data: bytes) -> str:
    """The five bytes that this encoding leaves out stand for themselves."""
    table = {}
    for byte in range(256):
        table[byte] = bytes([byte]).decode("cp1252", "ignore") or chr(byte)
    return data.decode("latin-1").translate(table)


def refuse_constant(name: str) -> None:
    raise Declined(f"{name} is not JSON")


def read_fields(value: object) -> Fields:
    """The members of an object. One that is null counts as absent."""
    if not isinstance(value, tuple):
        raise Declined("expected an object")
    members = dict(value)
    expect(len(members) == len(value), "a field is given twice")
    for name in members:
        expect(not re.search(SURROGATE_PATTERN, name), "a field's name is not Unicode")
    return {name: member for name, member in members.items() if member is not None}


def field(fields: Fields, name: str) -> object:
    expect(name in fields, f"the field `{name}` is missing")
    return fields[name]


def read_list(value: object) -> list[object]:
    if not isinstance(value, list):
        raise Declined("expected a list")
    return value


def read_text(value: object, pattern: str, what: str) -> str:
    if not isinstance(value, str) or not re.fullmatch(pattern, value):
        raise Declined(f"expected {what}, found {value!a:.{QUOTED_CHARACTERS}}")
    return value


def read_digits(value: object, bits: int) -> int:
    """A whole number, unless it is plainly longer than so many bits."""
    digits = read_text(value, "[0-9]+", "a whole number, 0 or more").lstrip("0")
    at_most("a number's length in digits", len(digits), bits // BITS_OF_A_DIGIT + 1)
    return int(digits or "0")


def read_natural(value: object, what: str, limit: int) -> int:
    number = read_digits(value, limit.bit_length())
    expect(number <= limit, f"{what} is out of range, or past its limit")
    return number


def read_integer(value: object) -> int:
    text = read_text(value, "[+-]?[0-9]+", "an integer")
    bound = 2 ** (INTEGER_BITS - 1)
    if text.startswith("-"):
        return -read_natural(text[1:], "an integer", bound)
    return read_natural(text.removeprefix("+"), "an integer", bound - 1)


def read_integers(value: object) -> list[int]:
    return [read_integer(item) for item in read_list(value)]


def read_certificate(value: object, depth: int) -> Certificate:
    """`depth` is 1 for the outermost certificate, 2 for its parent, and so on."""
    at_most("the depth of nesting", depth, MOST_GLUINGS)
    fields = read_fields(value)
    expect(fields.get("format") == "cosidon-certificate", "this is not a certificate")
    version = read_digits(field(fields, "version"), INTEGER_BITS)
    expect(version in (1, 2), f"unknown format version {version}")
    expect(version == 1 or depth == 1, "a version 2 certificate cannot be a parent")

    base: Codewords | Distributions | Certificate
    if only_one_of(fields, ["seed", "parent"]) == "seed":
        base = read_seed(fields["seed"])
    else:
        base = read_certificate(fields["parent"], depth + 1)
    n = read_natural(field(fields, "n"), "n", MOST_BLOCKS)
    at_most("the glued dimension", base.dimension * n, MOST_GLUED_DIMENSION)
    most_user = 2**INTEGER_BITS - 1
    glued_user = read_natural(field(fields, "glued_user"), "the user", most_user)
    sizes = read_list(field(fields, "sizes"))

    return Certificate(
        base=base,
        n=n,
        score=read_integers(field(fields, "score")),
        per_word=read_per_word(fields) if version == 2 else None,
        glued=glued_user - 1,
        low_max=read_integer(field(fields, "low_max")),
        high_min=read_integer(field(fields, "high_min")),
        windows=[read_window(item) for item in read_list(field(fields, "windows"))],
        sizes=[read_digits(size, MOST_SIZE_BITS) for size in sizes],
        dimension=read_natural(
            field(fields, "dimension"), "the dimension", MOST_GLUED_DIMENSION
        ),
        rate=read_text(field(fields, "rate"), RATE_PATTERN, "a decimal in a string"),
    )


def only_one_of(fields: Fields, names: list[str]) -> str:
    present = [name for name in names if name in fields]
    expect(len(present) == 1, f"expected exactly one of the fields {names}")
    return present[0]


def read_window(value: object) -> Window | None:
    if value is None:
        return None
    ends = read_integers(value)
    expect(len(ends) == 2, "a window has two ends")
    return Window(lo=ends[0], hi=ends[1])


def read_per_word(fields: Fields) -> PerWord:
    expect(
        "seed" in fields and "codes" in read_fields(fields["seed"]),
        "a version 2 certificate needs a seed by `codes`",
    )
    code = read_code(fields["seed"])
    word_scores = read_list(field(fields, "word_scores"))
    return PerWord(
        code=code,
        word_scores=[read_integers(entries) for entries in word_scores],
        high_code=read_words(field(fields, "high_code"), code.dimension),
        high_word_scores=read_integers(field(fields, "high_word_scores")),
    )


def read_seed(value: object) -> Codewords | Distributions:
    fields = read_fields(value)
    form = only_one_of(fields, ["codes", "parts", "distributions"])
    if form == "codes":
        code = read_code(value)
        return Codewords(code.dimension, [code])

    if form == "parts":
        dimension = read_dimension(fields, MOST_PARTS_DIMENSION)
        parts = [read_code(part) for part in read_list(fields["parts"])]
        total = sum(part.dimension for part in parts)
        expect(total == dimension, "the parts do not add up to the dimension")
        users = {len(part.users) for part in parts}
        expect(len(users) == 1, "the parts have different numbers of users")
        return Codewords(dimension, parts)

    dimension = read_dimension(fields, MOST_DISTRIBUTIONS_DIMENSION)
    rows = read_users(fields["distributions"])
    return Distributions(dimension, [read_weights(row, dimension) for row in rows])


def read_dimension(fields: Fields, limit: int) -> int:
    dimension = read_natural(field(fields, "dimension"), "a seed's dimension", limit)
    expect(dimension >= 1, "a seed's dimension must be at least 1")
    return dimension


def read_users(value: object) -> list[object]:
    users = read_list(value)
    expect(len(users) >= 1, "the seed has no users")
    at_most("the number of users", len(users), MOST_USERS)
    return users


def read_code(value: object) -> Code:
    fields = read_fields(value)
    dimension = read_dimension(fields, MOST_WORD_BITS)
    users = read_users(field(fields, "codes"))
    return Code(dimension, [read_words(words, dimension) for words in users])


def read_words(value: object, dimension: int) -> list[Word]:
    all_ones = 2**dimension - 1
    words = [read_natural(word, "a word", all_ones) for word in read_list(value)]
    expect(len(words) >= 1, "a list of words is empty")
    expect(len(set(words)) == len(words), "a word is repeated")
    return words


def read_weights(value: object, dimension: int) -> Counts:
    entries = read_list(value)
    expect(len(entries) == dimension + 1, "a distribution has the wrong length")
    counts = {}
    binomial = 1  # C(dimension, weight), the number of words that have the weight.
    for weight, entry in enumerate(entries):
        count = read_natural(entry, "a number of words of one weight", binomial)
        if count > 0:
            counts[weight] = count
        binomial = binomial * (dimension - weight) // (weight + 1)
    expect(len(counts) >= 1, "a distribution counts no words")
    return counts


def refuse_zeros(certificate: Certificate) -> None:
    """A size or a dimension of 0 is false, even where the check is past a limit."""
    if isinstance(certificate.base, Certificate):
        refuse_zeros(certificate.base)
    require(certificate.dimension > 0, "the dimension is 0")
    require(0 not in certificate.sizes, "a size is 0")


def main(arguments: list[str]) -> int:
    if len(arguments) != 1 or arguments[0] in ("-h", "--help"):
        print(__doc__, file=sys.stderr)
        return 2
    # Sizes are far longer than Python would otherwise convert.
    if hasattr(sys, "set_int_max_str_digits"):
        sys.set_int_max_str_digits(0)
    try:
        certificate = read_file(arguments[0])
        check(certificate)
    except Refuted as reason:
        print(f"not valid: {reason}")
        return 1
    except (Declined, OSError, UnicodeError, json.JSONDecodeError) as reason:
        print(f"cannot check: {reason}", file=sys.stderr)
        return 2
    except (MemoryError, RecursionError):
        print("cannot check: too large, or nested too deeply", file=sys.stderr)
        return 2

    verdict = f"valid: sum rate at least {certificate.rate}"
    if isinstance(seed_of(certificate), Distributions):
        verdict += ", if a UD code has these distributions"
    print(verdict)
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
