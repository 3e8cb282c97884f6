// Loops into which their cures are pasted (see ../cures.ts).
package main

import (
	"fmt"
	"slices"

	"gorm.io/gorm"
)

func show(data []string) {
	slices.Sort(data)
	fmt.Println("data:", data)
}

func truckIDs(db *gorm.DB) (keys []uint) {
	for _, truck := range all[Truck](db.Order("id").Limit(8)) {
		keys = append(keys, truck.ID)
	}
	return keys
}

func showTrips(db *gorm.DB) {
	var data []string
	for _, trip := range all[Trip](db.Unscoped()) {
		data = append(data, fmt.Sprint(trip.TruckID, trip.Km, trip.DeletedAt.Valid))
	}
	show(data)
}

func init() {
	cases["drivers"] = func(db *gorm.DB) {
		query := db.Where("plate <> ?", "T-3").Order("id DESC").Limit(8)
		// cure: drivers
		var data []string
		for _, truck := range all[Truck](query) {
			if truck.Driver.ID == 0 {
				truck.Driver = first[Driver](db, truck.DriverID)
			}
			data = append(data, truck.Plate+truck.Driver.Name)
		}
		show(data)
	}

	cases["trips"] = func(db *gorm.DB) {
		query := db.Order("id")
		// cure: trips
		var data []string
		for _, truck := range all[Truck](query) {
			if truck.Trips == nil {
				truck.Trips = all[Trip](db.Where("truck_id = ?", truck.ID))
			}
			data = append(data, fmt.Sprint(truck.Plate, total(truck.Trips, func(trip Trip) int { return trip.Km })))
		}
		show(data)
	}

	cases["trip-counts"] = func(db *gorm.DB) {
		keys := truckIDs(db)
		var counts []struct{ Key, Count int64 }
		// cure: trip-counts
		counts = make([]struct{ Key, Count int64 }, len(keys))
		var err error
		for at, key := range keys {
			counts[at].Key = int64(key)
			check(db.Model(&Trip{}).Where("truck_id = ?", key).Count(&counts[at].Count).Error)
		}
		// until here
		check(err)
		var data []string
		for _, count := range counts {
			data = append(data, fmt.Sprint(count))
		}
		show(data)
	}

	cases["trip-deletes"] = func(db *gorm.DB) {
		keys := truckIDs(db)
		// cure: trip-deletes
		var err error
		for _, key := range keys {
			check(db.Unscoped().Where("truck_id = ?", key).Delete(&Trip{}).Error)
		}
		// until here
		check(err)
		showTrips(db)
	}

	cases["trip-inserts"] = func(db *gorm.DB) {
		var rows []Trip
		for _, key := range truckIDs(db) {
			rows = append(rows, Trip{TruckID: key, Km: 77})
		}
		// cure: trip-inserts
		var err error
		for _, trip := range rows {
			check(db.Create(&trip).Error)
		}
		// until here
		check(err)
		showTrips(db)
	}
}
