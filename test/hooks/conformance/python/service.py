from database import send


def serve(connection):
    for _ in range(2):
        send(connection, "in_call")
