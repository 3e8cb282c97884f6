from database import connect, send

for _ in range(2):
    with connect() as connection:
        send(connection, "connected")
        print(f"server {connection.info.host}:{connection.info.port}")
