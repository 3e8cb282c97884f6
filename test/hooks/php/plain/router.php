<?php

if ($_SERVER['REQUEST_URI'] !== '/latest') {
    return false;
}
chdir(__DIR__ . '/public');
require 'posts.php';
