//! The text at the end of each help: what a reader of the paper needs to be told, and examples.
//!
//! clap wraps each paragraph to the terminal. Only examples are indented, and a test parses them all.

pub const OVERVIEW: &str = "\
A seed is a small uniquely decodable code. Gluing is the construction of Balogh et al., which \
turns its n-th power into a code of higher sum rate. A certificate is a file that states a \
gluing, so that anyone can check the rate.

A SEED is a file, - for standard input, or one of the paper's seeds, paper-2 to paper-8.
Exit status: 0 done, 1 the answer is no, 2 bad usage or input or past a limit, 3 device failure.
`cosidon help COMMAND` gives a command's options and examples.

Example:
  cosidon improve paper-2 -o t2.cert.json && cosidon check t2.cert.json";

pub const TABLE: &str = "\
Each row is computed afresh, by the paper's method on the seed as the paper gives it. The old d \
and rate are the seed's, and the new ones are the glued code's.

Example:
  cosidon table
  cosidon table --backend gpu --format latex";

pub const RECORDS: &str = "\
These are the best certificates that come with the program. Results are set against them, and \
`cosidon check` verifies any that you save.

Example:
  cosidon records
  cosidon records --users 7 -o t7.cert.json";

pub const VERIFY: &str = "\
A seed may be pasted as sets of decimals or of bit strings, as LaTeX or as JSON. The words are \
shown as they were read. If the answer is no, two tuples of words with the same sum are shown \
too.

Example:
  cosidon verify paper-2
  cosidon verify my-code.txt --dimension 6";

pub const IMPROVE: &str = "\
Gluing is the paper's construction. Every word gets a score, which in the paper is its Hamming \
weight. In the seed's n-th power, one user keeps its words of low score and gains new words of \
high score. Each other user keeps the words whose scores lie in a window. The best choices that \
are found are counted exactly, and make a certificate.

Example:
  cosidon improve paper-2 -o t2.cert.json
  cosidon improve paper-2 --method per-word
  cosidon improve paper-2 --method paper --n 142 --g 24";

pub const CHECK: &str = "\
Every premise of the theorem is checked, and every size is counted again in integers. With \
--format latex, a true certificate is printed as a theorem with its proof.

Example:
  cosidon check t2.cert.json
  cosidon check t2.cert.json --format latex > theorem.tex";

pub const SEED: &str = "\
Example:
  cosidon seed t2.cert.json -o seed.json";

pub const ENCODE: &str = "\
A message is a number from 0 to one less than the user's number of words.

Example:
  cosidon encode t2.cert.json --user 1 --message 12345";

pub const DECODE: &str = "\
The sum is that of one word from each user, as `cosidon encode` gives them.

Example:
  cosidon decode t2.cert.json --sum - --json
  cosidon decode tiny.cert.json --sum 1,0,2,1";

pub const WEIGHTS: &str = "\
Example:
  cosidon weights paper-2 --user 1 --n 10";

pub const COUNT: &str = "\
Example:
  cosidon count paper-2 --user 1 --n 1..2000 --within 40";

pub const BOUNDS: &str = "\
The upper bound is the entropy of the sum of T fair bits. For a seed, the rates that the paper's \
Theorem 2 guarantees stand beside the best that its method gives when the words are counted \
exactly.

Example:
  cosidon bounds --users 2..12
  cosidon bounds paper-6";

pub const CURVE: &str = "\
The scores and the glued user are those that `cosidon improve` would choose. Only n, the windows \
and the thresholds vary.

Example:
  cosidon curve paper-6 --format csv > curve.csv";

pub const PLOT: &str = "\
A seed is improved first, with the options given. A certificate is checked, and then drawn with \
its own scores.

Example:
  cosidon plot rate paper-2 -o rate.svg
  cosidon plot windows t2.cert.json -o windows.svg
  cosidon plot records -o records.svg";

pub const SEARCH: &str = "\
The search looks for the greatest product of sizes. The largest seed need not glue best, so use \
`cosidon hunt` if the glued rate is what counts.

Example:
  cosidon search --users 7 --dimension 5 --seconds 10 -o seed.json
  cosidon search --users 2 --dimension 6 --sizes 15,16 --keep-going --stream seeds.jsonl";

pub const HUNT: &str = "\
The best certificate so far is always in the folder, as best.cert.json. Equivalent seeds form a \
class, and the hunt keeps one seed of each.

Example:
  cosidon hunt --users 5 --dir t5 --seconds 60
  cosidon hunt --users 7 --dir t7 --dimension 7..9 --from-records --seconds 3600";

pub const CONCAT: &str = "\
Each user's new words are all concatenations of one of its words from each seed.

Example:
  cosidon concat paper-2 paper-2 paper-2 -o d18.json";

pub const CANONICAL: &str = "\
Seeds are equivalent if they differ only by permuting coordinates, negating coordinates and \
reordering users.

Example:
  cosidon canonical paper-4";

pub const SWEEP: &str = "\
With --shard, several machines can each take a share, which is called a shard. `cosidon merge` \
joins their results, and `cosidon summary` ranks them.

Example:
  cosidon sweep seeds.jsonl --out results.jsonl
  cosidon sweep seeds.jsonl --out shard-3.jsonl --shard 3/16";

pub const MERGE: &str = "\
Example:
  cosidon merge shard-0.jsonl shard-1.jsonl --out results.jsonl";

pub const SUMMARY: &str = "\
Example:
  cosidon summary results.jsonl --top 5 -o best.cert.json";

pub const DEVICES: &str = "\
Example:
  cosidon devices";

pub const SELFTEST: &str = "\
Example:
  cosidon selftest --backend gpu";

pub const BENCH: &str = "\
Beside the measured times stand the predicted ones, by which --backend auto chooses.

Example:
  cosidon bench --format markdown";

pub const SHADERS: &str = "\
Example:
  cosidon shaders wgsl";

pub const COMPLETIONS: &str = "\
Example:
  cosidon completions bash > ~/.local/share/bash-completion/completions/cosidon";
