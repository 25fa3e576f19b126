#!/usr/bin/env python3
"""Checks a cosidon certificate: check.py FILE. Exits 0 if true, 1 if false, 2 if unreadable."""
import json, math, re, sys
from collections import Counter
from typing import Any

Counts = dict[int, int]  # the number of words of each score

def need(claim: object, what: str, error: type[Exception] = AssertionError) -> None:
    if not claim: raise error(what)

def number(value: Any) -> int:
    need(re.fullmatch("-?[0-9]+", str(value)), f"{value!r} is not an integer", ValueError)
    return int(value)

def numbers(values: Any, least: float = -math.inf) -> list[int]:
    need(isinstance(values, list) and all(number(x) >= least for x in values), "a bad list of numbers", ValueError)
    return [number(x) for x in values]

def times(p: Counts, q: Counts) -> Counts:
    r: Counts = Counter()
    for s, a in p.items():
        for t, b in q.items(): r[s + t] += a * b
    return r

def power(p: Counts, n: int) -> Counts:
    """P^n, by comparing coefficients in P (P^n)' = n P' P^n."""
    low, step = min(p), math.gcd(*(s - min(p) for s in p)) or 1
    taps, c = [((s - low) // step, a) for s, a in p.items() if s > low], [p[low] ** n]
    degree, bits = n * (max(p) - low) // step, sum(p.values()).bit_length()
    need(degree * (len(p) + 32) * (n * bits // 64 + 1) * (bits // 64 + 1) < 2**34, "too large for this checker", ValueError)
    for k in range(1, degree + 1):
        c.append(sum((n * i - k + i) * a * c[k - i] for i, a in taps if i <= k) // (k * p[low]))
    return {n * low + step * k: count for k, count in enumerate(c) if count}

def seed_counts(seed: Any, w: list[int]) -> list[Counts]:
    """Checks a seed of codewords, and counts each user's words by score."""
    d, codes = len(w), [numbers(code, 0) for code in seed["codes"]]
    need(d > 0 and codes and all(code and max(code) < 2**d and len(set(code)) == len(code) for code in codes), "a bad seed", ValueError)
    need(math.prod(map(len, codes)) <= 2**25, "too many sums for this checker", ValueError)
    def dot(word: int, weights: list[int]) -> int: return sum(x for j, x in enumerate(weights) if word >> j & 1)
    sums, places = {0}, [(len(codes) + 1) ** j for j in range(d)]  # in base T + 1, nothing carries
    for code in codes: sums = {s + x for x in [dot(word, places) for word in code] for s in sums}
    need(len(sums) == math.prod(map(len, codes)), "the seed is not uniquely decodable")
    return [Counter(dot(word, w) for word in code) for code in codes]

def check(c: Any, depth: int = 1) -> tuple[int, int, list[Counts]]:
    """Returns the glued code's dimension, the score of its all-ones word, and its counts by score."""
    need((c["format"], number(c["version"])) == ("cosidon-certificate", 1), "unknown format version", ValueError)
    n, w, u, seed = number(c["n"]), numbers(c["score"]), number(c["glued_user"]) - 1, c.get("seed")
    forms = [key for key in ("codes", "parts", "distributions") if key in (seed or {})] + ["parent"] * (c.get("parent") is not None)
    need(len(forms) == 1 and 0 <= n <= 10**6 and depth <= 16, "no single base, or past a limit", ValueError)
    if forms[0] in ("codes", "parts"):
        d, total, parts = number(seed["dimension"]), sum(w), seed.get("parts", [seed])
        need(len(w) == d == sum(number(part["dimension"]) for part in parts), "the length of the score")
        users: list[Counts] = [{0: 1} for _ in parts[0]["codes"]]
        for part in parts:
            own, w = w[: number(part["dimension"])], w[number(part["dimension"]) :]
            users = [times(p, q) for p, q in zip(users, seed_counts(part, own), strict=True)]
    else:
        need(w in ([1], [-1]), "the score must be [1] or [-1]")
        if forms == ["parent"]: d, total, users = check(c["parent"], depth + 1)
        else:
            d = total = number(seed["dimension"])
            users = [dict(zip(range(d + 1), numbers(row, 0), strict=True)) for row in seed["distributions"]]
            need(all(x <= math.comb(d, k) for p in users for k, x in p.items()), "a bad seed", ValueError)
        total, users = w[0] * total, [{w[0] * s: x for s, x in p.items() if x} for p in users]
    need(n > 0 and 0 <= u < len(users) == len(c["windows"]) and c["windows"][u] is None, "the shape")
    windows = {i: numbers(window) for i, window in enumerate(c["windows"]) if i != u}
    low_max, high_min = number(c["low_max"]), number(c["high_min"])
    need(all(lo <= hi for lo, hi in windows.values()), "a window is empty")
    need(high_min - low_max > sum(hi - lo for lo, hi in windows.values()), "the separation")
    powers = [power(p, n) for p in users]
    kept = [{s: x for s, x in p.items() if (s <= low_max if i == u else windows[i][0] <= s <= windows[i][1])} for i, p in enumerate(powers)]
    kept[u] |= {n * total - s: x for s, x in powers[u].items() if n * total - s >= high_min}
    sizes = [sum(p.values()) for p in kept]
    need(all(sizes) and sizes == numbers(c["sizes"], 0), "the sizes")
    need(number(c["dimension"]) == d * n, "the dimension")
    need(re.fullmatch(r"(0|[1-9][0-9]*)\.[0-9]{1,100}", c["rate"]), "the rate is not a decimal", ValueError)
    need(int(c["rate"].replace(".", "")) == floor_rate(math.prod(sizes), d * n, len(c["rate"].split(".")[1])), "the rate")
    return d * n, n * total, kept

def floor_rate(volume: int, dimension: int, decimals: int, bits: int = 128) -> int:
    """log2(volume ** 10**decimals) // dimension, from a lower and an upper bound on that power."""
    low, high, shift = volume, volume, 0
    for _ in range(decimals):
        cut = max(0, low.bit_length() - bits)
        low, high, shift = (low >> cut) ** 10, (-(-high >> cut)) ** 10, (shift + cut) * 10
    least, most = ((shift + x.bit_length() - 1) // dimension for x in (low, high))
    return least if least == most else floor_rate(volume, dimension, decimals, 2 * bits)

def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    need(len(dict(pairs)) == len(pairs), "a field is given twice", ValueError)
    return dict(pairs)

if __name__ == "__main__":
    if hasattr(sys, "set_int_max_str_digits"): sys.set_int_max_str_digits(0)
    try:
        with open(sys.argv[1], "rb") as file: data = file.read()
        root = top = json.loads(data.decode(json.detect_encoding(data), "replace"), object_pairs_hook=unique)
        check(top)
    except AssertionError as error: print(f"not valid: {error}"); sys.exit(1)
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        print(f"cannot check: {error!r}\n{__doc__}", file=sys.stderr); sys.exit(2)
    while root.get("parent"): root = root["parent"]
    print(f"valid: sum rate at least {top['rate']}" + ", if a UD code has these distributions" * ("distributions" in root["seed"]))
