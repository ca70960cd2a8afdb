# Uses Stowage through Active Storage's S3 service, with the settings in docs/s3-clients.md. Prints what it saw as JSON.
require "active_support/all"
require "active_storage"
require "action_dispatch"
require "action_dispatch/http/content_disposition"
require "active_storage/service"
require "json"
require "net/http"

# Rails would load this model from the engine's folder.
require File.join(Gem.loaded_specs["activestorage"].full_gem_path, "app/models/active_storage/filename")

settings = {
  service: "S3",
  endpoint: ENV.fetch("AWS_ENDPOINT_URL"),
  region: "us-east-1",
  force_path_style: true,
  bucket: "default",
  access_key_id: ENV.fetch("AWS_ACCESS_KEY_ID"),
  secret_access_key: ENV.fetch("AWS_SECRET_ACCESS_KEY"),
  upload: { multipart_threshold: 5.megabytes }
}
service = ActiveStorage::Service.configure(:stowage, { stowage: settings })
md5 = ->(text) { Digest::MD5.base64digest(text) }
seen = {}

service.upload("rails/note", StringIO.new("a note"), checksum: md5.("a note"), content_type: "text/plain")
seen[:download] = [service.download("rails/note"), service.download_chunk("rails/note", 2..4)]

begin
  service.upload("rails/damaged", StringIO.new("a note"), checksum: md5.("another"))
rescue ActiveStorage::IntegrityError
  seen[:damagedExists] = service.exist?("rails/damaged")
end

large = Random.bytes(6.megabytes)
service.upload("rails/variants/large", StringIO.new(large))
streamed = "".b
service.download("rails/variants/large") { |chunk| streamed << chunk }
seen[:streamed] = streamed == large

filename = ActiveStorage::Filename.new("résumé.txt")
link = service.url("rails/note", expires_in: 1.minute, filename: filename, disposition: :attachment, content_type: "text/plain")
response = Net::HTTP.get_response(URI(link))
seen[:link] = [response.body, response["Content-Disposition"]]

direct = { content_type: "text/plain", checksum: md5.("direct") }
url = URI(service.url_for_direct_upload("rails/direct", expires_in: 1.minute, content_length: 6, **direct))
headers = service.headers_for_direct_upload("rails/direct", filename: filename, **direct)
seen[:direct] = %w[DIRECT direct].map do |body|
  Net::HTTP.start(url.host, url.port) { |http| http.put(url.request_uri, body, headers).code }
end

service.delete("rails/note")
service.delete_prefixed("rails/variants/")
puts JSON.generate(seen)
