// One step of many independent convolutions in the log domain: values are binary logarithms of
// probabilities. A workgroup makes 64 outputs of one run, passing its taps through tiles of 64.

struct Params {
    // The row to make, from 1. Row 0 is the input.
    row: u32,
    first_tap: u32,
    end_tap: u32,
}

// Where a run lies in `cells`. Its rows follow each other, each `taps - 1` longer than the last.
struct Run {
    first_tap: u32,
    taps: u32,
    first_cell: u32,
    first_length: u32,
    rows: u32,
}

@group(0) @binding(1) var<uniform> params: Params;
@group(0) @binding(2) var<storage, read> runs: array<Run>;
@group(0) @binding(3) var<storage, read_write> cells: array<f32>;

// Stands for the logarithm of 0, since WGSL leaves infinities undefined.
const NOTHING = -1000.0;

var<workgroup> tap_tile: array<f32, 64>;
var<workgroup> input_tile: array<f32, 128>;

// Indices before the row wrap round, and so also read as nothing.
fn cell(start: u32, count: u32, k: u32) -> f32 {
    return select(NOTHING, cells[start + min(k, count - 1u)], k < count);
}

@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) t: u32) {
    let run = runs[place(group).y];
    let first = place(group).x * 64u;
    let before = params.row - 1u;
    let source = run.first_cell + before * run.first_length + (run.taps - 1u) * ((before * before - before) >> 1u);
    let source_length = run.first_length + before * (run.taps - 1u);
    let outputs = select(0u, source_length + run.taps - 1u, params.row <= run.rows);
    let to = source + source_length + first + t;
    // Only these taps bring any input to this workgroup's outputs. An idle workgroup gets an empty
    // loop, because some compilers reject a barrier after an early return.
    let first_useful = max(first + 1u, source_length) - source_length;
    let first_tap = max(params.first_tap, first_useful);
    let end_tap = select(0u, min(min(params.end_tap, run.taps), first + 64u), first < outputs);
    let writes = first + t < outputs && first_tap < end_tap;

    // The sum so far is `scaled * 2^top`.
    var top = NOTHING;
    var scaled = 1.0;
    if writes && first_tap > first_useful {
        top = cells[to];
    }
    for (var tile = first_tap; tile < end_tap; tile += 64u) {
        tap_tile[t] = cell(run.first_tap, run.taps, tile + t);
        input_tile[t] = cell(source, source_length, first + t - tile - 64u);
        input_tile[t + 64u] = cell(source, source_length, first + t - tile);
        workgroupBarrier();
        let count = min(64u, end_tap - tile);
        for (var i = 0u; i < count; i++) {
            let term = tap_tile[i] + input_tile[t + 64u - i];
            let lesser = exp2(max(-abs(term - top), -120.0));
            scaled = select(scaled + lesser, scaled * lesser + 1.0, term > top);
            top = max(top, term);
        }
        workgroupBarrier();
    }
    if writes {
        cells[to] = top + log2(scaled);
    }
}
