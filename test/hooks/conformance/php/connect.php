<?php

require __DIR__ . '/database.php';

send('connected', connect());
send('connected', connect());
