import assert from 'node:assert/strict';
import { encodeRequest } from './harness.mjs';

const MINIMUM = { en: /^must be at least 0$/, de: /mindestens/, fr: /supérieur|au moins/, ja: /以上/ };
const LOCALES = Object.keys(MINIMUM);

export function uploadOf(id, size) {
  const body = `--b\r\nContent-Disposition: form-data; name="file"; filename="${id}.txt"\r\n\r\n${'x'.repeat(size)}\r\n--b--\r\n`;
  return Buffer.from(
    `POST /upload/${id} HTTP/1.1\r\nhost: x\r\ncontent-type: multipart/form-data; boundary=b\r\ncontent-length: ${body.length}\r\n\r\n${body}`,
  );
}

/** The request with this number, and the check that an answer belongs to it. `aborted` ones get no answer. */
export function mixedRequest(id) {
  const dice = Math.imul(id, 2654435761) >>> 8;
  const locale = LOCALES[(dice >> 10) % LOCALES.length];
  const post = (path, json) =>
    encodeRequest({
      method: 'POST',
      path: `/${path}/${id}`,
      json,
      headers: { 'accept-language': `x${id % 1000}, ${locale}-ZZ;q=0.9` },
    });
  const expecting = (bytes, status, check) => ({
    bytes,
    check(response) {
      assert.equal(response.status, status, response.body);
      check(JSON.parse(Buffer.from(response.body, 'latin1')), response.head);
    },
  });

  const kind = dice % 100;
  if (kind < 45)
    return expecting(post('echo', { id, extra: 1 }), 200, (body) =>
      assert.deepEqual(body, { success: true, data: { id }, meta: { id: String(id) } }),
    );
  if (kind < 70) {
    return expecting(post('echo', { id: -id }), 422, ({ error }, head) => {
      assert.equal(error.details.violations[0].value, -id);
      assert.match(error.details.violations[0].message, MINIMUM[locale]);
      assert.match(head, new RegExp(`content-language: ${locale}\r`, 'i'));
    });
  }
  if (kind < 78) return expecting(post('filtered', { id }), 201, ({ data }) => assert.equal(data.id, id));
  if (kind < 82)
    return expecting(post('filtered', { id: id + 1 }), 422, ({ error }) =>
      assert.equal(error.details.violations[0].value, id + 1),
    );
  if (kind < 93)
    return expecting(post('clash', {}), 409, ({ error }) => assert.equal(error.message, String(id)));
  if (kind < 98)
    return {
      crashes: true,
      ...expecting(post('crash', {}), 500, ({ error }) =>
        assert.equal(error.message, 'Internal server error'),
      ),
    };
  if (kind < 99) return expecting(uploadOf(id, 2000), 201, ({ data }) => assert.equal(data, `${id}.txt`));
  return { aborted: true, bytes: uploadOf(id, 40_000).subarray(0, 20_000) };
}
