import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { after, before } from '../../edits/marked.js';
import { folderWith } from '../../edits/support.js';
import { pgsleuth, succeed } from '../../support/cli.js';
import { createDatabase } from '../../support/database.js';
import { install, python } from './support.js';

beforeAll(install);

const SCHEMA = `
  CREATE TABLE farms (id int PRIMARY KEY, name text, story text);
  CREATE TABLE stalls (row_no int, place int, width int, PRIMARY KEY (row_no, place));
  CREATE TABLE vets (id int PRIMARY KEY, name text);
  CREATE TABLE animals (id int PRIMARY KEY, kind text, farm_id int REFERENCES farms, vet_id int REFERENCES vets, row_no int, place int);
  CREATE TABLE goats (id int PRIMARY KEY REFERENCES animals, horns int);
  CREATE TABLE hens (id int PRIMARY KEY REFERENCES animals, eggs int);
  CREATE INDEX ON animals (farm_id);
  INSERT INTO farms SELECT i, 'farm ' || i, 'story ' || i FROM generate_series(1, 8) i;
  INSERT INTO vets SELECT i, 'vet ' || i FROM generate_series(51, 63) i;
  INSERT INTO animals SELECT 100 + i, (ARRAY['goat', 'hen'])[1 + i % 2], 1 + i * 3 % 8, 51 + i * 5 % 13, 300 + i, 700 + i * 7 % 11 FROM generate_series(1, 40) i;
  INSERT INTO stalls SELECT row_no, place, id % 5 FROM animals;
  INSERT INTO goats SELECT id, id % 3 FROM animals WHERE kind = 'goat';
  INSERT INTO hens SELECT id, id % 7 FROM animals WHERE kind = 'hen'`;

const FILES = {
  'models.py': `from sqlalchemy import ForeignKey, ForeignKeyConstraint
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column, relationship


class Base(DeclarativeBase):
    pass


class Farm(Base):
    __tablename__ = "farms"
    id: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str]
    story: Mapped[str] = mapped_column(deferred=True)
    animals: Mapped[list["Animal"]] = relationship(order_by="Animal.id")


class Vet(Base):
    __tablename__ = "vets"
    id: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str]
    patients = relationship("Animal", lazy="dynamic", viewonly=True, order_by="Animal.id")


class Stall(Base):
    __tablename__ = "stalls"
    row_no: Mapped[int] = mapped_column(primary_key=True)
    place: Mapped[int] = mapped_column(primary_key=True)
    width: Mapped[int]


class Animal(Base):
    __tablename__ = "animals"
    __table_args__ = (ForeignKeyConstraint(["row_no", "place"], ["stalls.row_no", "stalls.place"]),)
    __mapper_args__ = {"polymorphic_on": "kind"}
    id: Mapped[int] = mapped_column(primary_key=True)
    kind: Mapped[str]
    farm_id: Mapped[int] = mapped_column(ForeignKey("farms.id"))
    vet_id: Mapped[int] = mapped_column(ForeignKey("vets.id"))
    row_no: Mapped[int]
    place: Mapped[int]
    vet: Mapped[Vet] = relationship()
    stall: Mapped[Stall] = relationship()


class Goat(Animal):
    __tablename__ = "goats"
    __mapper_args__ = {"polymorphic_identity": "goat"}
    id: Mapped[int] = mapped_column(ForeignKey("animals.id"), primary_key=True)
    horns: Mapped[int]


class Hen(Animal):
    __tablename__ = "hens"
    __mapper_args__ = {"polymorphic_identity": "hen"}
    id: Mapped[int] = mapped_column(ForeignKey("animals.id"), primary_key=True)
    eggs: Mapped[int]
`,
  'pages.py': `from sqlalchemy import select
from sqlalchemy.orm import selectinload
«from sqlalchemy.orm import defaultload, joinedload, selectin_polymorphic, undefer
»
from models import Animal, Farm, Goat, Hen, Vet


def nested(db):
    farms = db.query(Farm).order_by(Farm.id)«.options(selectinload(Farm.animals).selectinload(Animal.vet))».all()
    return [[animal.vet.name for animal in farm.animals] for farm in farms]


def deeper(db):
    farms = db.scalars(select(Farm).options(selectinload(Farm.animals)«, defaultload(Farm.animals).selectinload(Animal.vet)»))
    return sorted(animal.vet.name for farm in farms for animal in farm.animals)


def detail(db):
    farm = db.get(Farm, 3«, options=[selectinload(Farm.animals).selectinload(Animal.stall)]»)
    return [animal.stall.width for animal in farm.animals]


def composite(db):
    query = select(Animal).order_by(Animal.id).with_for_update()«.options(selectinload(Animal.stall))»
    return [animal.stall.width for animal in db.scalars(query).all()]


def streamed(db):
    farms = db.query(Farm).order_by(Farm.id).yield_per(100)«.options(selectinload(Farm.animals))»
    return [len(farm.animals) for farm in farms]


def deferred(db):
    return [farm.story for farm in db.scalars(select(Farm).order_by(Farm.id)«.options(undefer(Farm.story))»).all()]


def subclasses(db):
    animals = db.scalars(select(Animal).order_by(Animal.id)«.options(selectin_polymorphic(Animal, [Goat, Hen]))»).all()
    return [animal.horns if isinstance(animal, Goat) else isinstance(animal, Hen) and animal.eggs for animal in animals]


def dynamic(db):
    return [[animal.id for animal in vet.patients] for vet in db.scalars(select(Vet).order_by(Vet.id)).all()]


def _newest(db):
    return db.scalars(select(Animal).order_by(Animal.id.desc()).limit(9)«.options(joinedload(Animal.vet))»).all()


def shared(db):
    return [animal.vet.name for animal in _newest(db)]


def sibling(db):
    return [animal.kind for animal in _newest(db)]
`,
  'get.py': `import os

from flask import Flask
from sqlalchemy import create_engine
from sqlalchemy.orm import Session

import pages

engine = create_engine("postgresql+psycopg://" + os.environ["APP_URL"].split("://")[1])
app = Flask(__name__)


def view_of(page):
    def view():
        with Session(engine) as db:
            return page(db)

    return view


names = "nested deeper detail composite streamed deferred subclasses dynamic shared sibling".split()
for name in names:
    app.add_url_rule(f"/{name}", name, view_of(getattr(pages, name)))
for name in names:
    print(app.test_client().get(f"/{name}").text)
`,
};

test('fix adds loader options, and leaves a dynamic relationship', async () => {
  const options = { cwd: folderWith(before(FILES)), env: { APP_URL: await createDatabase(SCHEMA) } };
  const answers = await succeed(python, ['get.py'], options);
  const { stdout } = await pgsleuth(['fix', '--', python, 'get.py'], options);
  // Each round adds the imports of its own edits.
  const parts = (text) => {
    const imports = /^from sqlalchemy\.orm import (.*)\n/gm;
    return [[...text.matchAll(imports)].flatMap(([, names]) => names.split(', ')).sort(), text.replace(imports, '')];
  };
  expect(parts(readFileSync(join(options.cwd, 'pages.py'), 'utf8')), stdout).toEqual(parts(after(FILES)['pages.py']));
  expect(stdout).toContain(', 1 left.');
  expect(await succeed(python, ['get.py'], options)).toEqual(answers);
});
