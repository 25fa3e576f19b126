// Included in every kernel: how an invocation finds its work.
//
// A dispatch serves many tasks of different sizes, such as the counts of several seeds. The host
// lists, for each workgroup, its task and the first of the task's items that it takes. Constants in
// capitals that a shader does not declare, such as WORKGROUP, come from `kernels.rs`.

struct Dispatch {
    // The place in `places` of this dispatch's first workgroup.
    first_group: u32,
    // Long loops are cut into rounds, a dispatch each. This is the round, from 0.
    round: u32,
    // The passes through a loop that one round makes.
    iterations: u32,
}

struct GroupPlace {
    task: u32,
    first_item: u32,
}

@group(0) @binding(0) var<uniform> dispatch: Dispatch;
@group(0) @binding(1) var<storage, read> places: array<GroupPlace>;

fn place_of(group: vec3<u32>) -> GroupPlace {
    return places[dispatch.first_group + group.x];
}
