import io
import os
from urllib.parse import urlsplit

import pg8000.native

url = urlsplit(os.environ["APP_URL"])
login = {"host": url.hostname, "port": url.port, "database": url.path[1:], "password": url.password}
conn = pg8000.native.Connection(url.username, **login)
print(conn.run("select 'at:simple'"))
print(conn.run("select :number::int, 'at:bound'", number=1))
conn.run("create table notes (text text)")
conn.run("copy notes from stdin", stream=io.StringIO("one\ntwo\n"))
print(conn.prepare("select count(*), 'at:prepared' from notes").run())
conn.close()
for attempt in (lambda: conn.run("select 1"), lambda: pg8000.connect(url.username, **{**login, "password": "wrong"})):
    try:
        attempt()
    except pg8000.Error as error:
        print(repr(error))
