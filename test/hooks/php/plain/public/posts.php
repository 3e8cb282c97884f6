<?php $pdo = require '../lib/database.php' ?>
<?php foreach ($pdo->query('SELECT author_id FROM posts') as [$id]) : ?>
    <?php $find = $pdo->prepare('SELECT name FROM authors WHERE id = ?') ?>
    <?php $find->execute([$id]) // LOOP names ?>
    <?= $find->fetchColumn() ?>
<?php endforeach;
