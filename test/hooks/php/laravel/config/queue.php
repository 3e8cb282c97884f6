<?php

return ['default' => 'sync', 'connections' => [
    'sync' => ['driver' => 'sync'],
    'database' => ['driver' => 'database', 'table' => 'jobs', 'queue' => 'default'],
]];
