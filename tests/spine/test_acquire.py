import hashlib
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from eegsync.acquire import downloads
from eegsync.errors import InputError
from making import noise, read_result, snakemake, write_edf

CONTENT = bytes(range(256)) * 1000
SHA256 = hashlib.sha256(CONTENT).hexdigest()


@pytest.fixture
def server(monkeypatch):
    """Serves `content` on loopback. Each request first takes the next fault from `faults`."""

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

        def log_message(self, *_):
            pass

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    httpd = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    httpd.faults, httpd.requests, httpd.content = [], 0, CONTENT
    httpd.url = f"http://127.0.0.1:{httpd.server_port}/files/set/1.0/a%20b.edf"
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


def test_a_good_copy_is_kept_and_a_spoiled_one_replaced(server, tmp_path):
    file = downloads.download(server.url, SHA256, tmp_path)
    downloads.download(server.url, SHA256, tmp_path)
    assert server.requests == 1
    file.write_bytes(b"spoiled")
    assert downloads.download(server.url, SHA256, tmp_path).read_bytes() == CONTENT


def test_a_mirror_has_the_same_checksum_test_and_never_downloads(server, tmp_path):
    with pytest.raises(InputError, match="has no copy"):
        downloads.local_copy(server.url, SHA256, str(tmp_path))
    (copy := tmp_path / "set/1.0/a b.edf").parent.mkdir(parents=True)
    copy.write_bytes(b"other")
    with pytest.raises(InputError, match="has the SHA-256"):
        downloads.local_copy(server.url, SHA256, str(tmp_path))
    copy.write_bytes(CONTENT)
    assert (downloads.local_copy(server.url, SHA256, str(tmp_path)), server.requests) == (copy, 0)


@pytest.mark.workflow
def test_the_workflow_downloads_and_fetches_a_deleted_file_again(server, tmp_path):
    server.content, server.faults = write_edf(tmp_path / "served.edf", noise()).read_bytes(), ["truncate"]
    checksum = hashlib.sha256(server.content).hexdigest()
    (tmp_path / "rows.tsv").write_text(f"subject\tcondition\tpath\tsha256\n007\trest\t{server.url}\t{checksum}\n")
    study = "study: web\nrecordings: rows.tsv\npapers: {faustino: {conditions: [rest]}}\n"
    for extra, requests in (("", 2), ("mains: none\n", 3)):
        (tmp_path / "study.yaml").write_text(study + extra)
        snakemake("results/web/qc.tsv", "--configfile", "study.yaml", folder=tmp_path)
        qc = read_result(tmp_path / "results/web/qc.tsv")
        assert (qc[["subject", "recording", "status"]].to_numpy().tolist(), server.requests) == (
            [["007", "a b", "used"]],
            requests,
        )
        next((tmp_path / "resources/downloads").rglob("*.edf")).unlink()
