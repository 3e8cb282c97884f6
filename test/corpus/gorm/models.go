package main

import (
	"fmt"

	"gorm.io/gorm"
)

type Depot struct {
	gorm.Model
	Code string `gorm:"uniqueIndex"`
	City string
}

type Driver struct {
	gorm.Model
	Name    string
	Licence *Licence
}

type Licence struct {
	gorm.Model
	DriverID uint `gorm:"uniqueIndex"`
	Class    string
}

type Truck struct {
	gorm.Model
	Plate     string
	Mileage   int
	DriverID  uint
	Driver    Driver
	DepotCode string
	Depot     Depot `gorm:"foreignKey:DepotCode;references:Code"`
	Trips     []Trip
	Permits   []Permit `gorm:"many2many:truck_permits"`
}

type Trip struct {
	gorm.Model
	TruckID uint `gorm:"index"`
	Km      int
}

type Permit struct {
	gorm.Model
	Zone string
}

var models = []any{&Depot{}, &Driver{}, &Licence{}, &Truck{}, &Trip{}, &Permit{}}

// loadFixtures makes 10 trucks in 3 depots, each with a driver of its own, 3 trips and 2 permits.
// Ids start at 1 in every table, so they overlap.
func loadFixtures(db *gorm.DB) {
	check(db.AutoMigrate(models...))
	depots := []Depot{{Code: "HAM", City: "Hamburg"}, {Code: "LYS", City: "Lyon"}, {Code: "OPO", City: "Porto"}}
	permits := []Permit{{Zone: "A"}, {Zone: "B"}, {Zone: "C"}, {Zone: "D"}}
	drivers := make([]Driver, 10)
	for n := range drivers {
		drivers[n] = Driver{Name: fmt.Sprint("Driver ", n), Licence: &Licence{Class: "CE"}}
	}
	check(db.Create(&depots).Error)
	check(db.Create(&permits).Error)
	check(db.Create(&drivers).Error)
	for n := range 10 {
		check(db.Create(&Truck{
			Plate:     fmt.Sprint("T-", n),
			DriverID:  drivers[(n*3+4)%10].ID,
			DepotCode: depots[n%3].Code,
			Trips:     []Trip{{Km: 10}, {Km: 20}, {Km: 30}},
			Permits:   []Permit{permits[n%4], permits[(n+1)%4]},
		}).Error)
	}
}

func all[Row any](query *gorm.DB) (rows []Row) {
	check(query.Find(&rows).Error)
	return rows
}

func first[Row any](query *gorm.DB, conditions ...any) (row Row) {
	check(query.First(&row, conditions...).Error)
	return row
}

// total adds up a figure of each row.
func total[Row any](rows []Row, figure func(Row) int) (sum int) {
	for _, row := range rows {
		sum += figure(row)
	}
	return sum
}
