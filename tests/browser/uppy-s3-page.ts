import AwsS3 from '@uppy/aws-s3';
import Uppy from '@uppy/core';

window.uploadWithUppy = async (size) => {
  const signRequest = async (request) =>
    (await fetch('/sign', { method: 'POST', body: JSON.stringify(request) })).json();
  const options = { signRequest, shouldUseMultipart: true, generateObjectKey: (file) => file.name };
  const uppy = new Uppy().use(AwsS3, options);
  const bytes = new Uint8Array(size).map((_, index) => index % 251);
  uppy.addFile({ name: 'my film é.bin', type: 'application/x-film', data: new Blob([bytes]) });
  const { failed } = await uppy.upload();
  return failed.map(({ error }) => error);
};
