package shelves

import common.Sql
import io.kotest.core.spec.style.FunSpec
import io.kotest.datatest.withData
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.delay
import kotlinx.coroutines.withContext

class ShelfSpec : FunSpec({
    beforeEach { Sql.send("in_fixture") }

    test("inlines") {
        listOf("in_inlined", "in_inlined").map(Sql::send)
        audited { Sql.send("in_inline_lambda") }
        sequenceOf(1, 2).map { Sql.send("in_sequence") }.toList()
        listOf(2, 1).sortedBy { Sql.send("in_comparator") }
    }

    test("suspends and fails") {
        withContext(Dispatchers.IO) {
            delay(1)
            Sql.send("in_coroutine")
        }
        error("failed")
    }

    context("rows") {
        withData("hush-1", "hush-2") { Sql.send("in_rows") }
    }
})
