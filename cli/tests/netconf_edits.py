"""Loads edits into a netconfd of its own, one after the other, and prints the interfaces that it then has.

    netconf_edits.py MODULE_FOLDER EDIT...

The server listens on a UNIX socket in a new folder, which also takes all its files. It insists on making
the folder ~/.yuma, and leaves that empty.
"""
import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

BASE = 'xmlns="urn:ietf:params:xml:ns:netconf:base:1.0"'
END = b"]]>]]>"
PORT = 830  # Only a label, by which the client chooses its socket. Nothing listens on it.
USER = "tester"


class Session:
    """Speaks NETCONF 1.0 through the program that sshd would start."""

    def __init__(self, client: "subprocess.Popen[bytes]") -> None:
        assert client.stdin and client.stdout
        self.requests, self.replies = client.stdin, client.stdout
        self.receive()
        self.send(f"<hello {BASE}><capabilities><capability>urn:ietf:params:netconf:base:1.0</capability>"
                  "</capabilities></hello>")

    def send(self, message: str) -> None:
        self.requests.write(b'<?xml version="1.0" encoding="UTF-8"?>' + message.encode() + END)
        self.requests.flush()

    def receive(self) -> str:
        message = bytearray()
        while not message.endswith(END):
            byte = self.replies.read(1)
            if not byte:
                sys.exit("the server ended the session")
            message += byte
        return message[:-len(END)].decode().strip()

    def call(self, operation: str) -> str:
        self.send(f'<rpc message-id="1" {BASE}>{operation}</rpc>')
        reply = self.receive()
        if "rpc-error" in reply:
            sys.exit(reply)
        return reply


def start_server(home: Path, socket: Path, modules: Path) -> "subprocess.Popen[bytes]":
    (home / "netconfd.conf").write_text("netconfd {\n}\n")
    # Unless it finds these two, it keeps them in the user's ~/.yuma, whatever HOME says.
    (home / "startup-cfg.xml").write_text(f'<?xml version="1.0" encoding="UTF-8"?>\n<config {BASE}/>\n')
    (home / "startup-cfg-txid.txt").write_text("0\n")
    wanted = ["iana-if-type*.yang", "ieee802-dot1q-bridge.yang", "ieee802-dot1q-sched*.yang"]
    return subprocess.Popen(
        ["netconfd", f"--ncxserver-sockname={socket}", f"--config={home}/netconfd.conf",
         f"--startup={home}/startup-cfg.xml", f"--superuser={USER}", "--log-level=error",
         f"--modpath={modules}:/usr/share/yuma/modules",
         *(f"--module={path}" for pattern in wanted for path in sorted(modules.glob(pattern)))],
        cwd=home, env={"HOME": str(home), "PATH": os.environ["PATH"]}, stdout=sys.stderr,
        start_new_session=True)  # An interrupt from the terminal must not make it shut down; see main.


def is_listening(socket: Path) -> bool:
    """The file exists a moment before the server listens on it, so this asks the kernel."""
    rows = (row.split() for row in Path("/proc/net/unix").read_text().splitlines())
    return any(row[-1] == str(socket) and int(row[3], 16) != 0 for row in rows)


def load(socket: Path, edits: list[str]) -> str:
    client = subprocess.Popen(
        ["netconf-subsystem", f"--ncxserver-sockname={PORT}@{socket}"],
        env={"SSH_CONNECTION": f"127.0.0.1 1 127.0.0.1 {PORT}", "USER": USER, "PATH": os.environ["PATH"]},
        stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    try:
        session = Session(client)
        for edit in edits:
            session.call(f"<edit-config><target><candidate/></target><config>{edit}</config></edit-config>")
            session.call("<commit/>")
        return session.call('<get-config><source><running/></source><filter type="subtree"><interfaces '
                            'xmlns="urn:ietf:params:xml:ns:yang:ietf-interfaces"/></filter></get-config>')
    finally:
        client.kill()
        client.wait()


def main() -> None:
    signal.signal(signal.SIGALRM, lambda *_: sys.exit("the server does not answer"))
    signal.alarm(120)
    with tempfile.TemporaryDirectory() as home:
        socket = Path(home) / "socket"
        server = start_server(Path(home), socket, Path(sys.argv[1]).resolve())
        try:
            while not is_listening(socket):
                if server.poll() is not None:
                    sys.exit("the server did not start")
                time.sleep(0.02)
            print(load(socket, [Path(name).read_text() for name in sys.argv[2:]]))
        finally:
            # Given time to shut down, it would delete /tmp/ncxserver.sock, which may be another server's.
            server.kill()
            server.wait()


if __name__ == "__main__":
    main()
