// Reduces the newest row of each stretch to a few numbers for each of its probes.
// A task is a stretch, with one workgroup for each probe.
//
// A probe gives up cells from one end of the row, for as long as their mass, the tail, stays within
// its cap. Each cell earns it a price. It asks for the count at which tail - price * count is least.

struct CellProbe {
    price: f32,
    cap: f32,
    // 1 if it gives up the last cells, and 0 if the first.
    from_top: u32,
}

struct Finding {
    // The best count, and its tail.
    count: u32,
    tail: f32,
    // The greatest count within the cap.
    reach: u32,
    // The mass of the whole row, and its moment about the probe's end, for the cross-check.
    mass: f32,
    moment: f32,
    // A checksum of the above and of the probe's number.
    seal: u32,
}

// The best that one invocation has seen.
struct BestCount {
    value: f32,
    count: u32,
    tail: f32,
    reach: u32,
}

@group(0) @binding(3) var<storage, read> cells: array<vec4<f32>>;
@group(0) @binding(4) var<storage, read> probes: array<CellProbe>;
@group(0) @binding(5) var<storage, read_write> findings: array<Finding>;

// The mass and the moment of each invocation's share of the row.
var<workgroup> shares: array<vec2<f32>, WORKGROUP>;
var<workgroup> choices: array<BestCount, WORKGROUP>;

// Four probabilities, counted from the probe's end.
fn masses(vector: u32, stretch: StretchTask, probe: CellProbe) -> vec4<f32> {
    let from_top = probe.from_top == 1u;
    let index = select(vector, stretch.vectors - 1u - vector, from_top);
    let stored = probabilities(cells[row_after(dispatch.round, stretch) + index]);
    return select(stored, stored.wzyx, from_top);
}

fn better(a: BestCount, b: BestCount) -> BestCount {
    let takes_b = b.value < a.value;
    return BestCount(
        min(a.value, b.value),
        select(a.count, b.count, takes_b),
        select(a.tail, b.tail, takes_b),
        max(a.reach, b.reach),
    );
}

// `best`, or giving up `count` cells if that is allowed and better.
fn offered(best: BestCount, count: u32, tail: f32, probe: CellProbe) -> BestCount {
    let allowed = tail <= probe.cap;
    let value = select(0.0, tail - probe.price * f32(count), allowed);
    return better(best, BestCount(value, count, tail, select(0u, count, allowed)));
}

fn mixed(seal: u32, word: u32) -> u32 {
    return seal * SEAL_FACTOR + word;
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) thread: u32) {
    // Shares are dealt out backwards. A software adapter runs invocations in order, so there each
    // reads what later ones write, and `selftest` fails if a barrier is missing.
    let rank = WORKGROUP - 1u - thread;
    let place = place_of(group);
    let stretch = stretches[place.task];
    // A stretch that has ended repeats its last probes and stores nothing, because some compilers
    // reject a barrier after an early return.
    let row = min(dispatch.round, stretch.rows - 1u);
    let number = stretch.first_probe + row * stretch.probes + place.first_item / WORKGROUP;
    let probe = probes[number];
    let share = (stretch.vectors + WORKGROUP - 1u) / WORKGROUP;
    let first = rank * share;
    let end = min(first + share, stretch.vectors);

    var own = vec2(0.0);
    for (var vector = first; vector < end; vector++) {
        let mass = masses(vector, stretch, probe);
        let distances = f32(4u * vector) + vec4(0.0, 1.0, 2.0, 3.0);
        own += vec2(dot(mass, vec4(1.0)), dot(mass, distances));
    }
    shares[rank] = own;
    workgroupBarrier();

    // Only masses are added, never subtracted, so a small tail keeps its relative accuracy.
    var before = vec2(0.0);
    for (var other = 0u; other < rank; other++) {
        before += shares[other];
    }
    var best = BestCount(0.0, 0u, 0.0, 0u);
    var tail = before.x;
    for (var vector = first; vector < end; vector++) {
        let mass = masses(vector, stretch, probe);
        let tails = tail + vec4(mass.x, mass.x + mass.y, dot(mass.xyz, vec3(1.0)), dot(mass, vec4(1.0)));
        best = offered(best, 4u * vector + 1u, tails.x, probe);
        best = offered(best, 4u * vector + 2u, tails.y, probe);
        best = offered(best, 4u * vector + 3u, tails.z, probe);
        best = offered(best, 4u * vector + 4u, tails.w, probe);
        tail = tails.w;
    }
    choices[rank] = best;
    workgroupBarrier();

    if rank == WORKGROUP - 1u && dispatch.round < stretch.rows {
        for (var other = 0u; other < rank; other++) {
            best = better(best, choices[other]);
        }
        let whole = before + own;
        var seal = mixed(number + 1u, best.count);
        seal = mixed(seal, bitcast<u32>(best.tail));
        seal = mixed(seal, best.reach);
        seal = mixed(seal, bitcast<u32>(whole.x));
        seal = mixed(seal, bitcast<u32>(whole.y));
        findings[number] = Finding(best.count, best.tail, best.reach, whole.x, whole.y, seal);
    }
}
