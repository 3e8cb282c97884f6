<?php

use Symfony\Component\Process\Process;

require 'Symfony/Component/Process/autoload.php';

function show(string $word, string $text): void
{
    echo preg_replace('~^~m', "$word ", $text);
}

function own(): string
{
    return implode(array_map(fn ($name) => "$name=" . getenv($name) . "\n", array_keys(getenv())));
}

function child(?array $variables): string
{
    return (new Process(['/usr/bin/env'], null, $variables))->mustRun()->getOutput();
}

show('own', own());
show('inherited', child(null));
show('emptied', child(['KEPT' => '1'] + array_map(fn () => false, getenv())));
show('changed', child(['STAGE_HOST' => 'elsewhere']));
show('later', own());
