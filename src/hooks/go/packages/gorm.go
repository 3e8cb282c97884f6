//go:build ignore

package gorm

import (
	"fmt"
	"reflect"
	"strings"
	"sync"

	"gorm.io/gorm/schema"
)

type pgsleuthObject = map[string]interface{}

var pgsleuthDescribed sync.Map

// pgsleuthDescribe tells the hook of a statement's model, and of all that its associations lead to.
func pgsleuthDescribe(db *DB, met *schema.Schema) {
	if met == nil {
		return
	}
	if _, isDescribed := pgsleuthDescribed.LoadOrStore(met.ModelType, true); isDescribed {
		return
	}
	// A fault of the hook must not reach the app.
	defer func() { recover() }()
	// Another goroutine may still be parsing an association's model. This waits for it.
	model, err := schema.Parse(reflect.New(met.ModelType).Interface(), db.cacheStore, db.NamingStrategy)
	if err != nil {
		return
	}
	fields, associations := pgsleuthObject{}, []interface{}{}
	for column, field := range model.FieldsByDBName {
		fields[column] = field.Name
	}
	all := &model.Relationships
	for _, kind := range [][]*schema.Relationship{all.BelongsTo, all.HasOne, all.HasMany, all.Many2Many} {
		for _, relation := range kind {
			associations = append(associations, pgsleuthAssociation(relation))
			pgsleuthDescribe(db, relation.FieldSchema)
		}
	}
	described := pgsleuthObject{"name": model.Name, "table": model.Table, "fields": fields, "associations": associations}
	if parts := strings.Split(model.Table, "."); len(parts) == 2 {
		described["schema"], described["table"] = parts[0], parts[1]
	}
	fmt.Pgsleuth.Model(described)
}

func pgsleuthAssociation(relation *schema.Relationship) pgsleuthObject {
	described := pgsleuthObject{"name": relation.Name, "target": relation.FieldSchema.Name, "kind": "to-one"}
	// Each reference pairs a foreign key with the key that it refers to, which is this model's or the target's.
	var ownKeys, toOwnKeys, targetKeys, toTargetKeys []interface{}
	for _, each := range relation.References {
		switch {
		case each.PrimaryKey == nil:
			described["typeColumn"] = each.ForeignKey.DBName
		case each.OwnPrimaryKey:
			ownKeys, toOwnKeys = append(ownKeys, each.PrimaryKey.DBName), append(toOwnKeys, each.ForeignKey.DBName)
		default:
			targetKeys, toTargetKeys = append(targetKeys, each.PrimaryKey.DBName), append(toTargetKeys, each.ForeignKey.DBName)
		}
	}
	described["columns"], described["targetColumns"] = ownKeys, toOwnKeys
	switch relation.Type {
	case schema.BelongsTo:
		described["columns"], described["targetColumns"] = toTargetKeys, targetKeys
	case schema.HasMany:
		described["kind"] = "to-many"
	case schema.Many2Many:
		described["kind"], described["targetColumns"] = "many-to-many", targetKeys
		described["through"] = pgsleuthObject{"table": relation.JoinTable.Table, "columns": toOwnKeys, "targetColumns": toTargetKeys}
	}
	return described
}
