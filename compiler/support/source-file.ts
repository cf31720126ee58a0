/** The one place that turns a user's file into text, whatever editor or system wrote it. */
import { isUtf8 } from 'node:buffer';
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { InputError, type Place } from './diagnostics.js';

/** Below the longest string that Node can hold, about 512 MiB. */
export const MAX_SOURCE_BYTES = 500 * 2 ** 20;

const CHUNK_BYTES = 2 ** 14;

/** Spaces that arrive with text copied from a web page or a PDF. */
const WIDE_SPACES = /[\u00a0\u2000-\u200a\u202f\u205f\u3000]/g;
/** Zero-width spaces, byte order marks (joined files have them inside) and the DOS end-of-file mark. */
// eslint-disable-next-line no-control-regex
const INVISIBLE_MARKS = /[\u200b\u2060\ufeff]|(?<!\x1a)\x1a+$/g;

const GZIP_SIGNATURE = '\x1f\x8b';
const TAR_MARK_OFFSET = 257;

const FOREIGN_FORMATS: readonly { signature: string; what: string; hint: string }[] = [
  { signature: GZIP_SIGNATURE, what: 'a gzip archive', hint: 'Unpack it first, with gunzip or tar.' },
  { signature: 'PK\x03\x04', what: 'a zip archive', hint: 'Unpack it first, with unzip.' },
  { signature: '%PDF-', what: 'a PDF document', hint: 'Give a plain text file.' },
  { signature: '\xff\xfe\0\0', what: 'UTF-32 text', hint: 'Save it as UTF-8.' },
  { signature: '\0\0\xfe\xff', what: 'UTF-32 text', hint: 'Save it as UTF-8.' },
];

/**
 * Reads UTF-8, UTF-16 or Latin-1. The text has `\n` line ends, plain spaces and no byte order mark.
 * A file that is missing, unreadable, binary or larger than `maxBytes` is an `InputError`.
 */
export function readSourceText(path: string, maxBytes: number = MAX_SOURCE_BYTES): string {
  return textOf(readBytes(path, maxBytes), path);
}

/** `readSourceText` for a file that another names at `place`, which is where its faults are shown. */
export function readIncludedText(path: string, place: Place, maxBytes: number): string {
  try {
    return readSourceText(path, maxBytes);
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.message, { place, hint: error.hint }) : error;
  }
}

/** `readSourceText` for the formats that are published gzipped. `maxBytes` also bounds the unpacked size. */
export function readPackedText(path: string, maxBytes: number = MAX_SOURCE_BYTES): string {
  const bytes = readBytes(path, maxBytes);
  if (bytes.toString('latin1', 0, 2) !== GZIP_SIGNATURE) return textOf(bytes, path);
  let unpacked: Buffer;
  try {
    unpacked = gunzipSync(bytes, { maxOutputLength: maxBytes });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'ERR_BUFFER_TOO_LARGE') throw tooLarge(path, maxBytes);
    throw new InputError(`cannot read ${path}: its gzip data is cut short or damaged (${message})`, {
      hint: 'Copy or download it again.',
    });
  }
  return textOf(unpacked, path);
}

function textOf(bytes: Buffer, path: string): string {
  if (bytes.toString('latin1', TAR_MARK_OFFSET, TAR_MARK_OFFSET + 5) === 'ustar' && bytes.includes(0)) {
    throw new InputError(`cannot read ${path}: it is a tar archive`, {
      hint: 'Unpack it with tar, and name the file inside.',
    });
  }
  const start = bytes.toString('latin1', 0, 8);
  const foreign = FOREIGN_FORMATS.find(({ signature }) => start.startsWith(signature));
  if (foreign) throw new InputError(`cannot read ${path}: it is ${foreign.what}`, { hint: foreign.hint });
  const text = decode(bytes, path);
  if (text.includes('\0')) {
    throw new InputError(`cannot read ${path}: it is a binary file`, { hint: 'Give a plain text file.' });
  }
  return normalizeText(text);
}

/** What `readSourceText` does after decoding, for text that did not come from a file. */
export function normalizeText(text: string): string {
  return text.replace(/\r\n?/g, '\n').replace(WIDE_SPACES, ' ').replace(INVISIBLE_MARKS, '');
}

/** Each line that is not empty, with its number. One at a time: an array of them all may not fit in memory. */
export function* filledLines(text: string): Generator<[text: string, line: number]> {
  for (let start = 0, line = 1; start < text.length; line++) {
    const newline = text.indexOf('\n', start);
    const end = newline < 0 ? text.length : newline;
    if (end > start) yield [text.slice(start, end), line];
    start = end + 1;
  }
}

/** In chunks, because a pipe or a device has no size to check beforehand. */
export function readBytes(path: string, maxBytes: number = MAX_SOURCE_BYTES): Buffer {
  const chunks: Buffer[] = [];
  let total = 0;
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    const { size } = fstatSync(descriptor);
    if (size > maxBytes) total = Infinity;
    while (total <= maxBytes) {
      const chunk = Buffer.allocUnsafe(Math.max(size - total, CHUNK_BYTES));
      const count = readSync(descriptor, chunk);
      if (count === 0) return chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
      chunks.push(chunk.subarray(0, count));
      total += count;
    }
  } catch (error) {
    throw unreadable(path, error as NodeJS.ErrnoException);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  throw tooLarge(path, maxBytes);
}

function tooLarge(path: string, maxBytes: number): InputError {
  const limit = maxBytes < 2 ** 20 ? `${maxBytes} bytes` : `${Math.floor(maxBytes / 2 ** 20)} MiB`;
  return new InputError(`cannot read ${path}: it is larger than ${limit}`, {
    hint: 'Check that this is the file you meant.',
  });
}

function unreadable(path: string, error: NodeJS.ErrnoException): InputError {
  const refuse = (cause: string, hint?: string): InputError =>
    new InputError(`cannot read ${path}: ${cause}`, { hint });
  switch (error.code) {
    case 'ENOENT':
    case 'ENOTDIR':
      return refuse('no such file', 'Check the spelling and the folder.');
    case 'EISDIR':
      return refuse('it is a folder', 'Name a file inside it.');
    case 'EACCES':
    case 'EPERM':
      return refuse('permission denied', 'Make the file readable, or copy it.');
    default:
      return refuse(error.message);
  }
}

function decode(bytes: Buffer, path: string): string {
  const order = utf16ByteOrder(bytes);
  if (order === undefined) return isUtf8(bytes) ? bytes.toString('utf8') : decodeLatin1(bytes);
  if (bytes.length % 2 !== 0) {
    throw new InputError(`cannot read ${path}: it ends in the middle of a UTF-16 character`, {
      hint: 'The file is cut short, or it is not text.',
    });
  }
  return (order === 'big' ? bytes.swap16() : bytes).toString('utf16le');
}

/** A file that several editors have saved may mix UTF-8 sequences into Latin-1; those are kept. */
function decodeLatin1(bytes: Buffer): string {
  return bytes.toString('latin1').replace(/[\xc2-\xf4][\x80-\xbf]{1,3}/g, (latin1) => {
    const sequence = Buffer.from(latin1, 'latin1');
    return isUtf8(sequence) ? sequence.toString('utf8') : latin1;
  });
}

/** By the byte order mark or, without one, by the zero byte beside each ASCII character. */
function utf16ByteOrder(bytes: Buffer): 'little' | 'big' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'little';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'big';
  const pairs = Math.min(bytes.length >> 1, 256);
  const isText = (byte: number): boolean => (byte >= 32 && byte < 127) || (byte >= 9 && byte <= 13);
  let little = 0;
  let big = 0;
  for (let at = 0; at < 2 * pairs; at += 2) {
    if (isText(bytes[at]) && bytes[at + 1] === 0) little++;
    if (bytes[at] === 0 && isText(bytes[at + 1])) big++;
  }
  if (little > 0.75 * pairs) return 'little';
  return big > 0.75 * pairs ? 'big' : undefined;
}
