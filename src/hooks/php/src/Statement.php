<?php

namespace Pgsleuth;

/** A prepared statement that announces each of its runs. */
class Statement extends \PDOStatement
{
    #[\ReturnTypeWillChange]
    public function execute(?array $params = null)
    {
        return Driver::announceAndCall($this, fn () => parent::execute($params));
    }
}
