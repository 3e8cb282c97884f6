package main

import (
	"context"
	"sync"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"
	"gorm.io/gorm"
)

// The sum of the drivers' ids, 1 to 10.
const allDrivers = 55

func driverID(truck Truck) int { return int(truck.Driver.ID) }

// sendBatch pipelines a statement for each truck through pgx itself, and gives the rows read or written.
func sendBatch(db *gorm.DB, trucks []Truck, sql string) (rows int) {
	ctx := context.Background()
	pool, err := db.DB()
	check(err)
	conn, err := pool.Conn(ctx)
	check(err)
	defer conn.Close()
	batch := &pgx.Batch{}
	for _, truck := range trucks {
		batch.Queue(sql, truck.ID)
	}
	check(conn.Raw(func(driver any) error {
		results := driver.(*stdlib.Conn).Conn().SendBatch(ctx, batch)
		for range trucks {
			tag, err := results.Exec()
			check(err)
			rows += int(tag.RowsAffected())
		}
		return results.Close()
	}))
	return rows
}

// Each fault, then its cure.
func init() {
	cases["to-one"] = func(db *gorm.DB) {
		expect(total(all[Truck](db), func(t Truck) int { return int(first[Driver](db, t.DriverID).ID) }), allDrivers)
	}
	cases["to-one-preload"] = func(db *gorm.DB) {
		expect(total(all[Truck](db.Preload("Driver")), driverID), allDrivers)
	}
	cases["to-one-joins"] = func(db *gorm.DB) {
		expect(total(all[Truck](db.Joins("Driver")), driverID), allDrivers)
	}

	cases["collection"] = func(db *gorm.DB) {
		expect(total(all[Truck](db), func(t Truck) int {
			check(db.Model(&t).Association("Trips").Find(&t.Trips))
			return len(t.Trips)
		}), 30)
	}
	cases["collection-preload"] = func(db *gorm.DB) {
		expect(total(all[Truck](db.Preload("Trips")), func(t Truck) int { return len(t.Trips) }), 30)
	}

	cases["count"] = func(db *gorm.DB) {
		expect(total(all[Truck](db), func(t Truck) int { return int(db.Model(&t).Association("Trips").Count()) }), 30)
	}
	cases["count-grouped"] = func(db *gorm.DB) {
		trucks := all[Truck](db)
		ids := make([]uint, len(trucks))
		for n, truck := range trucks {
			ids[n] = truck.ID
		}
		type count struct{ TruckID, Trips int }
		query := db.Model(&Trip{}).Select("truck_id, count(*) AS trips").Where("truck_id IN ?", ids).Group("truck_id")
		expect(total(all[count](query), func(c count) int { return c.Trips }), 30)
	}

	cases["many-to-many"] = func(db *gorm.DB) {
		expect(total(all[Truck](db), func(t Truck) int {
			check(db.Model(&t).Association("Permits").Find(&t.Permits))
			return len(t.Permits)
		}), 20)
	}
	cases["many-to-many-preload"] = func(db *gorm.DB) {
		expect(total(all[Truck](db.Preload("Permits")), func(t Truck) int { return len(t.Permits) }), 20)
	}

	cases["has-one"] = func(db *gorm.DB) {
		expect(total(all[Driver](db), func(d Driver) int { return len(first[Licence](db, "driver_id = ?", d.ID).Class) }), 20)
	}
	cases["has-one-joins"] = func(db *gorm.DB) {
		expect(total(all[Driver](db.Joins("Licence")), func(d Driver) int { return len(d.Licence.Class) }), 20)
	}

	cases["goroutines"] = func(db *gorm.DB) {
		trucks := all[Truck](db)
		var group sync.WaitGroup
		for n := range trucks {
			group.Go(func() { db.First(&trucks[n].Driver, trucks[n].DriverID) })
		}
		group.Wait()
		expect(total(trucks, driverID), allDrivers)
	}

	cases["pipelined-reads"] = func(db *gorm.DB) {
		expect(sendBatch(db, all[Truck](db), "SELECT id, km FROM trips WHERE truck_id = $1"), 30)
	}
	cases["array-parameter"] = func(db *gorm.DB) {
		var ids []int64
		check(db.Model(&Truck{}).Pluck("id", &ids).Error)
		pool, err := db.DB()
		check(err)
		var km int
		check(pool.QueryRow("SELECT sum(km) FROM trips WHERE truck_id = ANY($1)", ids).Scan(&km))
		expect(km, 600)
	}

	cases["natural-key"] = func(db *gorm.DB) {
		expect(total(all[Truck](db), func(t Truck) int {
			check(db.Model(&t).Association("Depot").Find(&t.Depot))
			return int(t.Depot.ID)
		}), 19)
	}
	cases["natural-key-preload"] = func(db *gorm.DB) {
		expect(total(all[Truck](db.Preload("Depot")), func(t Truck) int { return int(t.Depot.ID) }), 19)
	}

	cases["preloaded-then-fetched"] = func(db *gorm.DB) {
		trucks := all[Truck](db.Preload("Driver"))
		expect(total(trucks, func(t Truck) int { return int(first[Driver](db, t.DriverID).ID) }), allDrivers)
	}

	cases["update-each"] = func(db *gorm.DB) {
		expect(total(all[Truck](db), func(t Truck) int { return int(db.Model(&t).Update("mileage", 5).RowsAffected) }), 10)
	}
	cases["update-together"] = func(db *gorm.DB) {
		trucks := all[Truck](db)
		expect(int(db.Model(&trucks).Update("mileage", 5).RowsAffected), 10)
	}
	cases["update-pipelined"] = func(db *gorm.DB) {
		expect(sendBatch(db, all[Truck](db), "UPDATE trucks SET mileage = 5 WHERE id = $1"), 10)
	}
}
