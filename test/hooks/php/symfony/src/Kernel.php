<?php

namespace App;

use Symfony\Bundle\FrameworkBundle;
use Symfony\Component\DependencyInjection\Loader\Configurator\ContainerConfigurator;
use Symfony\Component\HttpFoundation\Response;
use Symfony\Component\Routing\Loader\Configurator\RoutingConfigurator;

class Kernel extends \Symfony\Component\HttpKernel\Kernel
{
    use FrameworkBundle\Kernel\MicroKernelTrait;

    public function registerBundles(): iterable
    {
        return [new FrameworkBundle\FrameworkBundle()];
    }

    public function getProjectDir(): string
    {
        return dirname(__DIR__);
    }

    protected function configureContainer(ContainerConfigurator $container): void
    {
        $container->extension('framework', ['secret' => 'none', 'router' => ['utf8' => true], 'messenger' => false]);
    }

    protected function configureRoutes(RoutingConfigurator $routes): void
    {
        $routes->add('posts', '/blogs/{blog}/posts')->controller('kernel::writers');
        $routes->add('threads', '/threads')->controller('kernel::threads');
    }

    public function writers(): Response
    {
        return new Response(implode(array_map(fn ($post) => $post->writer->name, posts()))); // LOOP writers
    }

    public function threads(): Response
    {
        $twig = new \Twig\Environment(new \Twig\Loader\FilesystemLoader($this->getProjectDir() . '/templates'));
        return new Response($twig->render('threads.html.twig', ['posts' => posts()]));
    }
}
