package shelves

import common.Sql

inline fun <T> audited(work: () -> T): T {
    Sql.send("in_own_inline")
    return work()
}
