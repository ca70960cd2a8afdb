import Uppy from '@uppy/core';
import Tus from '@uppy/tus';

window.uploadWithUppy = async (endpoint, headers) => {
  const answers = [];
  const onAfterResponse = (_, response) => answers.push(response.getHeader('Asset-Id'));
  const uppy = new Uppy().use(Tus, { endpoint, headers, chunkSize: 100_000, onAfterResponse });
  const [file] = document.querySelector('input').files;
  uppy.addFile({ name: file.name, type: file.type, data: file });
  const { failed } = await uppy.upload();
  return { assetId: answers.at(-1), error: failed[0]?.error };
};
