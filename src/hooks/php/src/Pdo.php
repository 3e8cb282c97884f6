<?php

namespace Pgsleuth;

/** Takes the place of PDO after `new` and `extends`. */
class Pdo extends \PDO
{
    use Announcing;
}
