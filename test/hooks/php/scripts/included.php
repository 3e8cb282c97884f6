<?php

if (false) {
    new PDO('');
}
return [__FILE__, __LINE__, $local ?? null];
