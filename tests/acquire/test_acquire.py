import hashlib
import shutil
import ssl
import subprocess
import threading
import time
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from eegsync.acquire import downloads
from eegsync.errors import InputError, Problems
from eegsync.study.sources import read_sources
from support.making import noise, read_result, snakemake, write_edf, write_fif

CONTENT = bytes(range(256)) * 1000
SHA256 = hashlib.sha256(CONTENT).hexdigest()


@pytest.fixture
def server(monkeypatch):
    """Serves `content` with `headers` on loopback. Each request first takes the next fault from `faults`."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            httpd.requests += 1
            fault = httpd.faults.pop(0) if httpd.faults else None
            if isinstance(fault, int):
                return self.send_error(fault)
            if fault != "hang up":
                self.send_response(200)
                self.send_header("Content-Length", str(len(httpd.content)))
                self.end_headers()
                self.wfile.write(
                    {"truncate": httpd.content[:1000], "corrupt": httpd.content[::-1]}.get(fault, httpd.content)
                )
            return None

        def end_headers(self):
            for header in httpd.headers.items():
                self.send_header(*header)
            super().end_headers()

        def log_message(self, *_):
            pass

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    httpd = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    httpd.faults = []
    httpd.requests = 0
    httpd.content = CONTENT
    httpd.headers = {}
    httpd.root = f"http://127.0.0.1:{httpd.server_port}"
    httpd.url = f"{httpd.root}/files/set/1.0/a%20b.edf"
    threading.Thread(target=httpd.serve_forever, args=(0.01,), daemon=True).start()
    yield httpd
    httpd.shutdown()
    httpd.server_close()


def files_in(folder):
    return [path.name for path in folder.rglob("*") if path.is_file() and path.name != ".lock"]


def test_faults_are_retried_with_growing_waits(server, tmp_path, monkeypatch):
    waits = []
    monkeypatch.setattr(downloads.time, "sleep", lambda seconds: waits.append((seconds, files_in(tmp_path))))
    server.faults = [503, "truncate", "corrupt", "hang up"]
    assert downloads.download(server.url, SHA256, tmp_path).read_bytes() == CONTENT
    assert [seconds for seconds, _ in waits] == [1, 2, 4, 8]
    assert not any("a b.edf" in names for _, names in waits)
    assert files_in(tmp_path) == ["a b.edf"]


@pytest.mark.parametrize(
    ("fault", "cause", "requests"),
    [("truncate", "broke off", 5), ("corrupt", "SHA-256", 5), (500, "500", 5), (404, "404", 1)],
)
def test_a_lasting_fault_names_its_cause_and_leaves_nothing(server, tmp_path, fault, cause, requests):
    server.faults = [fault] * 9
    with pytest.raises(InputError, match=f"a%20b.edf.*{cause}"):
        downloads.download(server.url, SHA256, tmp_path, first_wait_s=0)
    assert (server.requests, files_in(tmp_path)) == (requests, [])


@pytest.mark.parametrize(
    ("header", "expected"), [("30", [30, 30]), ("0", [1, 2]), ("soon", [1, 2]), (90, [90, 90]), (-90, [1, 2])]
)
def test_the_servers_wish_to_wait_is_honoured(server, tmp_path, monkeypatch, header, expected):
    """A number stands for the date so many seconds from now."""
    waits = []
    monkeypatch.setattr(downloads.time, "sleep", waits.append)
    server.faults = [429, 503]
    server.headers["Retry-After"] = header if isinstance(header, str) else formatdate(time.time() + header, usegmt=True)
    assert downloads.download(server.url, SHA256, tmp_path).read_bytes() == CONTENT
    assert waits == pytest.approx(expected, rel=0.2)


def test_a_wait_of_hours_is_named_and_not_sat_out(server, tmp_path, monkeypatch):
    waits = []
    monkeypatch.setattr(downloads.time, "sleep", waits.append)
    server.faults = [429]
    server.headers = {"Retry-After": "7200"}
    with pytest.raises(InputError, match="asks to wait 120 minutes"):
        downloads.download(server.url, SHA256, tmp_path)
    assert not waits


@pytest.mark.skipif(not shutil.which("openssl"), reason="openssl makes the certificate")
def test_an_untrusted_certificate_is_named_at_once_and_the_remedy_works(server, tmp_path, monkeypatch):
    make = "openssl req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out certificate.pem -days 1 -subj /CN=test"
    subprocess.run([*make.split(), "-addext", "subjectAltName=IP:127.0.0.1"], cwd=tmp_path, check=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(tmp_path / "certificate.pem", tmp_path / "key.pem")
    server.socket = context.wrap_socket(server.socket, server_side=True)
    url = server.url.replace("http:", "https:")
    with pytest.raises(InputError, match=r"in 1 attempt: .*certificate .*self.signed.*REQUESTS_CA_BUNDLE"):
        downloads.download(url, SHA256, tmp_path, first_wait_s=0)
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(tmp_path / "certificate.pem"))
    assert downloads.download(url, SHA256, tmp_path).read_bytes() == CONTENT


def test_a_doubled_content_length_is_no_fault(server, tmp_path):
    server.headers["Content-Length"] = str(len(CONTENT))
    assert (downloads.download(server.url, SHA256, tmp_path).read_bytes(), server.requests) == (CONTENT, 1)


@pytest.mark.parametrize(
    ("path", "served", "offered", "name"),
    [
        ("/?id=7", "a.edf", "", "recording.edf"),
        ("/files/7/download", "a_raw.fif", "", "download.fif"),
        ("/get.php?id=7", "a.edf", "", "get.php.edf"),
        ("/set/1.0", "", 'attachment; filename="../../s 7.set"', "1.0.set"),
        ("/download", "", "", "download"),
        ("/a.csv", "", "attachment; filename=other.set", "a.csv"),
    ],
)
def test_a_url_without_a_format_gets_it_from_the_server_or_the_content(server, tmp_path, path, served, offered, name):
    if served:
        write = write_edf if served.endswith(".edf") else write_fif
        server.content = write(tmp_path / served, noise()).read_bytes()
    server.headers["Content-Disposition"] = offered
    checksum = hashlib.sha256(server.content).hexdigest()
    first, again = (downloads.download(server.root + path, checksum, tmp_path / "downloads") for _ in range(2))
    assert (first.name, again, server.requests) == (name, first, 1)
    assert downloads.local_copy(server.root + path, checksum, str(first.parent)) == first


@pytest.mark.parametrize("path", ["", "download", "get.php"])
def test_urls_that_differ_only_in_their_query_are_different_recordings(tmp_path, path):
    rows = "".join(f"s1\trest\thttp://127.0.0.1/{path}?id={number}\t{SHA256}\n" for number in (1, 2))
    (tmp_path / "rows.tsv").write_text(f"subject\tcondition\tpath\tsha256\n{rows}")
    assert len({source.recording for source in read_sources(tmp_path / "rows.tsv", Problems(), [])}) == 2


def test_a_good_copy_is_kept_and_a_spoiled_one_replaced(server, tmp_path):
    file = downloads.download(server.url, SHA256, tmp_path)
    downloads.download(server.url, SHA256, tmp_path)
    assert server.requests == 1
    file.write_bytes(b"spoiled")
    assert downloads.download(server.url, SHA256, tmp_path).read_bytes() == CONTENT


def test_a_mirror_has_the_same_checksum_test_and_never_downloads(server, tmp_path):
    with pytest.raises(InputError, match="has no copy"):
        downloads.local_copy(server.url, SHA256, str(tmp_path))
    copy = tmp_path / "set/1.0/a b.edf"
    copy.parent.mkdir(parents=True)
    copy.write_bytes(b"other")
    with pytest.raises(InputError, match="has the SHA-256"):
        downloads.local_copy(server.url, SHA256, str(tmp_path))
    copy.write_bytes(CONTENT)
    assert (downloads.local_copy(server.url, SHA256, str(tmp_path)), server.requests) == (copy, 0)


@pytest.mark.workflow
def test_the_workflow_downloads_and_fetches_a_deleted_file_again(server, tmp_path):
    server.content = write_edf(tmp_path / "served.edf", noise()).read_bytes()
    server.faults = ["truncate"]
    checksum = hashlib.sha256(server.content).hexdigest()
    (tmp_path / "rows.tsv").write_text(f"subject\tcondition\tpath\tsha256\n007\trest\t{server.url}\t{checksum}\n")
    study = "study: web\nrecordings: rows.tsv\npapers: {faustino: {conditions: [rest]}}\n"
    for extra, requests in (("", 2), ("mains: none\n", 3)):
        (tmp_path / "study.yaml").write_text(study + extra)
        snakemake("results/web/qc.tsv", "--configfile", "study.yaml", folder=tmp_path)
        qc = read_result(tmp_path / "results/web/qc.tsv")
        assert qc[["subject", "recording", "status"]].to_numpy().tolist() == [["007", "a b", "used"]]
        assert server.requests == requests
        next((tmp_path / "resources/downloads").rglob("*.edf")).unlink()
