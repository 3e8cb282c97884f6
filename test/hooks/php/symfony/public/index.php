<?php

$kernel = require __DIR__ . '/../bootstrap.php';
$kernel->handle(Symfony\Component\HttpFoundation\Request::createFromGlobals())->send();
