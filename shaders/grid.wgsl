// Included in every kernel. The host cuts a grid of workgroups into several dispatches, and tells
// each one where its piece starts.

struct Piece {
    x: u32,
    y: u32,
}

@group(0) @binding(0) var<uniform> piece: Piece;

// The place of a workgroup in the whole grid.
fn place(group: vec3<u32>) -> vec2<u32> {
    return vec2(piece.x + group.x, piece.y + group.y);
}
