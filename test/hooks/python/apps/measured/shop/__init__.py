import psycopg
import psycopg2

DRIVERS = (psycopg, psycopg2)
