// A Raspberry Pi Pico in rp2040js. Its USB serial port is this process's stdin and stdout.
// A socket takes one JSON command a line, and answers each with one JSON line.
// Arguments: the rp2040js folder, the boot ROM, the firmware's UF2, that socket.
import fs from 'node:fs';
import net from 'node:net';
import { pathToFileURL } from 'node:url';

const [library, bootRom, firmware, controlFd] = process.argv.slice(2);
const { Simulator, USBCDC } = await import(
  pathToFileURL(`${library}/dist/esm/index.js`)
);
console.log = console.warn = () => {}; // stdout is the serial port
const NANOS_A_CYCLE = 8;
const world = { pins: {}, adc: {}, reading: true, watch: null, trace: [], resets: 0, seconds: 0 };
let chip, clock, cdc, flashRoutines, finishRead, finishWrite;
let fromHost = Buffer.alloc(0);

const now = () => world.seconds + clock.nanos / 1e9;

function loadFirmware() {
  const uf2 = fs.readFileSync(firmware);
  for (let block = 0; block < uf2.length; block += 512) {
    const address = uf2.readUInt32LE(block + 12) - 0x10000000;
    chip.flash.set(uf2.subarray(block + 32, block + 32 + uf2.readUInt32LE(block + 16)), address);
  }
}

// The emulator has no flash chip, so the boot ROM's erase and program routines are done here.
function findFlashRoutines() {
  const half = (address) => chip.readUint16(address);
  const routines = {};
  for (let entry = half(0x14); half(entry); entry += 4) {
    routines[String.fromCharCode(half(entry) & 255, half(entry) >> 8)] = half(entry + 2) & ~1;
  }
  return { erase: routines.RE, program: routines.RP };
}

function writeFlash(core) {
  const [offset, second, third] = core.registers;
  if (core.PC === flashRoutines.erase) chip.flash.fill(255, offset, offset + second);
  else for (let i = 0; i < third; i++) chip.flash[offset + i] &= chip.readUint8(second + i);
  core.PC = core.LR & ~1;
}

// The host's side waits for data instead of sending empty packets, and can stop reading.
function wireUsb() {
  const usb = chip.usbCtrl;
  cdc = new USBCDC(usb);
  cdc.onSerialData = (data) => process.stdout.write(Buffer.from(data));
  finishRead = finishWrite = null;
  usb.onEndpointRead = (endpoint, size) => {
    if (endpoint !== cdc.outEndpoint) return;
    finishRead = () => {
      usb.endpointReadDone(endpoint, fromHost.subarray(0, size));
      fromHost = fromHost.subarray(size);
    };
  };
  const indicate = usb.indicateBufferReady.bind(usb);
  usb.indicateBufferReady = (endpoint, out) => {
    if (out || endpoint !== cdc.inEndpoint || world.reading) indicate(endpoint, out);
    else finishWrite = () => indicate(endpoint, out);
  };
}

// Each input plays its list of counts, one a millisecond, over and over.
function wireAdc() {
  const adc = chip.adc;
  Object.defineProperty(adc, 'activeChannel', {
    get: () => (adc.cs >> 12) & 7,
    set: (channel) => (adc.cs = (adc.cs & ~0x7000) | (channel << 12)),
  });
  const read = adc.onADCRead;
  adc.onADCRead = (channel) => {
    const { counts, start } = world.adc[channel] ?? { counts: [2048], start: 0 };
    adc.channelValues[channel] = counts[Math.floor((now() - start) * 1000) % counts.length];
    read(channel);
  };
}

// Nothing is on the SPI buses. On I2C 0 is an MPU-6050 that lies still, with a noisy gyro.
function wireBuses() {
  for (const spi of chip.spi) {
    const done = clock.createAlarm(() => spi.completeTransmit(255));
    spi.onTransmit = () => done.schedule(1000);
  }
  const i2c = chip.i2c[0];
  const later = (action) => clock.createAlarm(action).schedule(22500); // a byte at 400 kHz
  let register = 0, addressing = false;
  i2c.onConnect = (address, mode) => {
    addressing = mode === 0;
    later(() => i2c.completeConnect(address === 0x68));
  };
  i2c.onWriteByte = (value) => {
    register = addressing ? value : register + 1;
    addressing = false;
    later(() => i2c.completeWrite(true));
  };
  i2c.onReadByte = () => {
    const value = { 0x75: 0x68, 0x3f: 0x20, 0x44: Math.floor(now() * 100) % 4 }[register++] ?? 0;
    later(() => i2c.completeRead(value));
  };
}

function boot() {
  const flash = chip?.flash;
  world.seconds = chip ? now() : 0;
  ({ rp2040: chip, clock } = new Simulator());
  chip.logger = { debug() {}, info() {}, warn() {}, error() {} };
  chip.loadBootrom(new Uint32Array(new Uint8Array(fs.readFileSync(bootRom)).buffer));
  if (flash) chip.flash.set(flash);
  else loadFirmware();
  flashRoutines = findFlashRoutines();
  wireUsb();
  wireAdc();
  wireBuses();
  const watchdog = chip.peripherals[0x40058];
  watchdog.onWatchdogTrigger = () => {
    watchdog.alarm.enable = false;
    world.resetting = true;
  };
  for (const [pin, value] of Object.entries(world.pins)) chip.gpio[pin].setInputValue(value);
  chip.core.PC = 0x10000000;
  fromHost = Buffer.alloc(0);
}

function outputs({ enable, pwm }) {
  const slice = chip.pwm.channels[(pwm >> 1) & 7];
  const level = (slice.cc >>> (16 * (pwm & 1))) & 0xffff;
  return [now(), +(chip.gpio[enable].value === 1), level / (slice.top + 1)];
}

function runFor(nanos) {
  const core = chip.core, end = clock.nanos + nanos;
  while (clock.nanos < end && !world.resetting) {
    if (core.waiting) clock.tick(Math.max(8, Math.min(clock.nanosToNextAlarm || 1e9, end - clock.nanos)));
    else if (core.PC === flashRoutines.erase || core.PC === flashRoutines.program) writeFlash(core);
    else clock.tick(core.executeInstruction() * NANOS_A_CYCLE);
  }
}

function step() {
  if (finishRead && fromHost.length) [finishRead, (finishRead = null)][0]();
  if (finishWrite && world.reading) [finishWrite, (finishWrite = null)][0]();
  runFor(1e6);
  if (world.watch) world.trace.push(outputs(world.watch));
  if (world.resetting) {
    world.resetting = false;
    world.resets++;
    boot();
  }
  setImmediate(step);
}

function obey({ pins = {}, adc = {}, ...changes }) {
  for (const [pin, value] of Object.entries(pins)) chip.gpio[pin].setInputValue((world.pins[pin] = value));
  for (const [channel, counts] of Object.entries(adc)) world.adc[channel] = { counts, start: now() };
  Object.assign(world, changes);
  return { seconds: now(), resets: world.resets, trace: world.trace.splice(0) };
}

boot();
process.stdin.on('data', (data) => (fromHost = Buffer.concat([fromHost, data])));
const control = new net.Socket({ fd: +controlFd });
let unread = '';
control.on('end', () => process.exit(0));
control.on('data', (data) => {
  const lines = (unread + data).split('\n');
  unread = lines.pop();
  for (const line of lines) control.write(`${JSON.stringify(obey(JSON.parse(line)))}\n`);
});
step();
