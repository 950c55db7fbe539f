// Answers questions with PROJ, one line of JSON each way. Its arguments are the folder of proj-wasm and any folders of grids.
import fs from 'node:fs';
import path from 'node:path';
import readline from 'node:readline';
import { pathToFileURL } from 'node:url';

const [home, ...gridFolders] = process.argv.slice(1);
const { default: load } = await import(pathToFileURL(path.join(home, 'proj-emscripten.js')));
const wasm = await load({ print() {}, printErr() {} });

wasm.FS.mkdir('/proj');
wasm.FS.chdir('/proj');
wasm.FS.writeFile('proj.db', fs.readFileSync(path.join(home, 'proj.db')));
for (const folder of gridFolders) {
  for (const name of fs.readdirSync(folder)) {
    wasm.FS.writeFile(name, fs.readFileSync(path.join(folder, name)));
  }
}

function call(name, result, ...values) {
  const types = values.map((value) => (typeof value === 'string' ? 'string' : 'number'));
  return wasm.ccall('proj_' + name, result, types, values);
}

const context = call('context_create', 'number');
call('context_set_database_path', 'number', context, '/proj/proj.db', 0, 0);
call('context_set_enable_network', 'number', context, 0);
const coordinates = wasm._malloc(32);
const stack = wasm.stackSave();

// system takes EPSG codes, joined by + for a compound. This build of PROJ cannot parse those itself.
function system(codes) {
  const crsCategory = 3;
  const parts = codes.split('+').map((code) => call('create_from_database', 'number', context, 'EPSG', code, crsCategory, 0, 0));
  return parts.length === 1 ? parts[0] : call('create_compound_crs', 'number', context, codes, ...parts);
}

// choose returns PROJ's first operation for a place, of those whose grids are at hand, or 0.
function choose(from, to, place) {
  const partialIntersection = 1, discardIfGridIsMissing = 1;
  const factory = call('create_operation_factory_context', 'number', context, 0);
  call('operation_factory_context_set_spatial_criterion', null, context, factory, partialIntersection);
  call('operation_factory_context_set_grid_availability_use', null, context, factory, discardIfGridIsMissing);
  call('operation_factory_context_set_allow_ballpark_transformations', null, context, factory, 0);
  if (place) {
    const [lon, lat] = place;
    call('operation_factory_context_set_area_of_interest', null, context, factory, lon - 1e-4, lat - 1e-4, lon + 1e-4, lat + 1e-4);
  }
  const list = call('create_operations', 'number', context, from, to, factory);
  let first = 0;
  for (let i = 0; i < call('list_get_count', 'number', list) && !first; i++) {
    const operation = call('list_get', 'number', context, list, i);
    first = call('coordoperation_is_instantiable', 'number', context, operation) ? operation : 0;
  }
  call('list_destroy', null, list);
  call('operation_factory_context_destroy', null, factory);
  return first;
}

function answer({ from, to, place, points }) {
  const operation = choose(system(from), system(to), place);
  if (!operation) {
    return {};
  }
  // Longitude or easting then comes first, in the system's own unit.
  const ordered = call('normalize_for_visualization', 'number', context, operation);
  const results = points.map((point) => {
    point.forEach((value, axis) => wasm.setValue(coordinates + 8 * axis, value, 'double'));
    const failed = call('trans_array', 'number', ordered, 1, 1, coordinates);
    return failed ? null : [0, 1, 2].map((axis) => wasm.getValue(coordinates + 8 * axis, 'double'));
  });
  const found = { name: call('get_name', 'string', operation), accuracy: call('coordoperation_get_accuracy', 'number', context, operation), results };
  call('destroy', null, ordered);
  call('destroy', null, operation);
  return found;
}

for await (const line of readline.createInterface({ input: process.stdin })) {
  try {
    console.log(JSON.stringify(answer(JSON.parse(line))));
  } catch (thrown) {
    // This build does not catch PROJ's own exceptions.
    wasm.stackRestore(stack);
    console.log(JSON.stringify({ error: String(thrown.message ?? thrown) }));
  }
}
process.exit(0);
