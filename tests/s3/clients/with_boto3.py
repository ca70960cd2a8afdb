"""Uses Stowage through boto3, and prints what it saw as JSON for clients.test.ts."""
import io
import json
import os

import boto3
import requests
from botocore.config import Config
from botocore.exceptions import ClientError

ENDPOINT = os.environ["AWS_ENDPOINT_URL"]
BUCKET = "from-boto3"
KEY = "a folder/é +&=?#%.txt"
s3 = boto3.client("s3", endpoint_url=ENDPOINT)
seen = {}


def read(key):
    return s3.get_object(Bucket=BUCKET, Key=key)["Body"].read()


def put_with_headers(headers, body, signature_version="s3v4"):
    """Returns the status of a PUT with headers that boto3 has no argument for, and any error code."""
    config = Config(signature_version=signature_version, retries={"max_attempts": 0})
    client = boto3.client("s3", endpoint_url=ENDPOINT, config=config)
    client.meta.events.register("before-call.s3.PutObject", lambda params, **_: params["headers"].update(headers))
    try:
        return str(client.put_object(Bucket=BUCKET, Key="headers", Body=body)["ResponseMetadata"]["HTTPStatusCode"])
    except ClientError as error:
        return f'{error.response["ResponseMetadata"]["HTTPStatusCode"]} {error.response["Error"]["Code"]}'


s3.create_bucket(Bucket=BUCKET)
s3.put_object(Bucket=BUCKET, Key="empty", Body=b"", Metadata={"blank": ""})
seen["empty"] = [read("empty").decode(), s3.head_object(Bucket=BUCKET, Key="empty")["Metadata"]]

large = os.urandom(9 * 2**20)
s3.upload_fileobj(io.BytesIO(large), BUCKET, "large")
s3.copy({"Bucket": BUCKET, "Key": "large"}, BUCKET, "large copy")
downloaded = io.BytesIO()
s3.download_fileobj(BUCKET, "large copy", downloaded)
seen["multipart"] = [downloaded.getvalue() == large, s3.head_object(Bucket=BUCKET, Key="large copy")["ETag"][-3:]]

address = {"Bucket": BUCKET, "Key": KEY}
put_url = s3.generate_presigned_url("put_object", {**address, "ContentType": "text/x-note"})
get_url = s3.generate_presigned_url("get_object", {**address, "ResponseContentDisposition": 'inline; filename="a b"'})
put = requests.put(put_url, data=b"by URL", headers={"Content-Type": "text/x-note"})
got = requests.get(get_url)
seen["urls"] = {
    "isV2": "AWSAccessKeyId=" in put_url,
    "put": put.status_code,
    "get": [got.text, got.headers["Content-Type"], got.headers["Content-Disposition"]],
    "otherType": requests.put(put_url, data=b"x", headers={"Content-Type": "text/html"}).status_code,
    "expired": requests.get(s3.generate_presigned_url("get_object", address, ExpiresIn=-1)).status_code,
}

form = s3.generate_presigned_post(BUCKET, "forms/${filename}", Conditions=[["content-length-range", 1, 10]])
post = lambda **parts: requests.post(form["url"], **parts).status_code
seen["forms"] = {
    "isV2": "AWSAccessKeyId" in form["fields"],
    "posted": post(data=form["fields"], files={"file": ("one.txt", b"by form")}),
    # Sent in this way, every field has a file name.
    "fieldsAsFiles": post(files={**form["fields"], "file": ("two.txt", b"again")}),
    "tooLarge": post(data=form["fields"], files={"file": ("three.txt", b"x" * 11)}),
    "stored": [read("forms/one.txt").decode(), read("forms/two.txt").decode()],
}

seen["headers"] = {
    "unknownExpect": put_with_headers({"Expect": "200"}, b""),
    "emptyExpect": put_with_headers({"Expect": ""}, b""),
    "emptyMd5": put_with_headers({"Content-MD5": ""}, b"text"),
    "negativeLength": put_with_headers({"Content-Length": "-1"}, b"")[:3],
    "v2": put_with_headers({"User-Agent": ""}, b"text", "s3"),
    "v2EmptyDate": put_with_headers({"x-amz-date": ""}, b"text", "s3"),
    "v2OldDate": put_with_headers({"x-amz-date": "Mon, 01 Jan 2001 12:00:00 GMT"}, b"text", "s3"),
    "accent": put_with_headers({"x-amz-meta-place": "Café"}, b"text"),
    # boto3 sends a header as UTF-8, but reads one as Latin-1.
    "place": s3.head_object(Bucket=BUCKET, Key="headers")["Metadata"]["place"].encode("latin-1").decode(),
}

s3.put_object(Bucket=BUCKET, Key="\x01 control")
seen["controlPrefix"] = [item["Key"] for item in s3.list_objects(Bucket=BUCKET, Prefix="\x01")["Contents"]]
seen["plainPrefix"] = s3.list_objects(Bucket=BUCKET, Prefix="a b+\n")["Prefix"]
s3.delete_object(Bucket=BUCKET, Key="\x01 control")

pages = s3.get_paginator("list_object_versions").paginate(Bucket=BUCKET, PaginationConfig={"PageSize": 3})
seen["keys"] = []
for page in pages:
    versions = [{"Key": version["Key"], "VersionId": version["VersionId"]} for version in page["Versions"]]
    s3.delete_objects(Bucket=BUCKET, Delete={"Objects": versions, "Quiet": True}, BypassGovernanceRetention=True)
    seen["keys"] += [version["Key"] for version in versions]
s3.delete_bucket(Bucket=BUCKET)
print(json.dumps(seen))
