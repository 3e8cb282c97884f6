package main

import "gorm.io/gorm"

// Traffic that repeats itself and wastes nothing.
func init() {
	cases["find-in-batches"] = func(db *gorm.DB) {
		var trucks []Truck
		trips := 0
		check(db.Preload("Trips").FindInBatches(&trucks, 2, func(*gorm.DB, int) error {
			trips += total(trucks, func(t Truck) int { return len(t.Trips) })
			return nil
		}).Error)
		expect(trips, 30)
	}

	cases["migrate-again"] = func(db *gorm.DB) {
		check(db.AutoMigrate(models...))
		expect(len(all[Truck](db)), 10)
	}

	// The ids come from outside. They are also ids of the listed permits and trips, which have nothing to do with them.
	cases["ids-that-only-overlap"] = func(db *gorm.DB) {
		expect(len(all[Permit](db))+len(all[Trip](db)), 34)
		for _, id := range []int{3, 1, 4, 2} {
			expect(int(first[Driver](db, id).ID), id)
		}
	}

	cases["separate-requests"] = func(db *gorm.DB) {
		for _, id := range []int{7, 2, 9, 4, 1, 8} {
			truck := first[Truck](db.Preload("Driver").Preload("Trips").Preload("Permits"), id)
			expect(len(truck.Trips)+len(truck.Permits), 5)
		}
	}
}
