// Makes a pipeline from each shader, within WebGPU's default limits: tint.mjs DAWN SHADER...
// A warning counts as a failure.

import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";

// Tint must refuse this, or its silence about the real shaders would mean nothing.
const BARRIER_FOR_ONE_THREAD = `
@compute @workgroup_size(2)
fn main(@builtin(local_invocation_index) thread: u32) {
    if thread == 0u { workgroupBarrier(); }
}`;

async function complaints(device, code) {
  device.pushErrorScope("validation");
  const module = device.createShaderModule({ code });
  device.createComputePipeline({
    layout: "auto",
    compute: { module, entryPoint: "main" },
  });
  const error = await device.popErrorScope();
  if (error) {
    return [error.message];
  }
  const { messages } = await module.getCompilationInfo();
  return messages.map((one) => `line ${one.lineNum}: ${one.message}`);
}

const [dawn, ...paths] = process.argv.slice(2);
const { create } = await import(pathToFileURL(join(dawn, "index.js")));
// Nothing is run, so no driver is needed.
const gpu = create(["backend=null"]);
const adapter = await gpu.requestAdapter();
const device = await adapter.requestDevice();

const control = await complaints(device, BARRIER_FOR_ONE_THREAD);
if (!control.join().includes("uniform control flow")) {
  console.error("Tint accepted a barrier that only one thread reaches.");
  process.exit(1);
}

let failed = 0;
for (const path of paths) {
  const found = await complaints(device, readFileSync(path, "utf8"));
  console.log(`${basename(path)}: ${found.join("\n") || "ok"}`);
  failed += found.length > 0;
}
console.log(`Tint: ${paths.length - failed} passed, ${failed} failed`);
device.destroy();
process.exit(failed > 0 ? 1 : 0);
