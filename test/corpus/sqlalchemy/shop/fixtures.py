from .models import Base, Coupon, Customer, Depot, Line, Note, Order, Product, Refund


def load(session):
    """8 customers with an order each. An order has 10 lines, for the 10 products, and 9 notes."""
    Base.metadata.create_all(session.connection())
    regions = ("north", "south")
    session.add_all(Depot(region=regions[n % 2], address=f"{n} Dock Road") for n in range(8))
    products = [Product(sku=f"SKU-{n:03}", price=n + 1) for n in range(10)]
    coupons = [Coupon(code=f"SAVE{percent}", percent=percent) for percent in (5, 10, 15, 20)]
    for n in range(8):
        lines = [Line(position=at + 1, product=products[(at + n) % 10]) for at in range(10)]
        customer = Customer(name=f"Customer {n}", region=regions[n % 2])
        notes = [Note(text=f"Note {at}") for at in range(9)]
        session.add(Order(number=n, customer=customer, coupon=coupons[n % 4], lines=lines, notes=notes))
        if n < 3:
            session.add_all(Refund(line=line) for line in (lines[1], lines[n + 4]))
    session.commit()
